"""`hedgewatt serve`: the dashboard and its API, with a worker and a broker of their own."""

import errno
import signal
import socket
import sys
import threading
from contextlib import ExitStack
from typing import Annotated

import typer

from hedgewatt.errors import InputError
from hedgewatt_api.cli.service_flags import ConcurrencyFlag, DataDirFlag, require_unix
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.logs import log, set_up_logs


def serve(
    host: Annotated[
        str | None,
        typer.Option(help="Address to listen on. Any but localhost needs sign-in.", show_default=Config.host),
    ] = None,
    port: Annotated[
        int | None, typer.Option(help="Port to listen on.", show_default=str(Config.port))
    ] = None,
    data_dir: DataDirFlag = None,
    concurrency: ConcurrencyFlag = None,
    no_worker: Annotated[
        bool, typer.Option("--no-worker", help="Leave all jobs to separate `hedgewatt worker` commands.")
    ] = False,
) -> None:
    """Start the dashboard and the HTTP API."""
    require_unix("serve")
    from hedgewatt_jobs.embedded_services import data_folder_lock, embedded_services

    config = Config.from_env(host=host, port=port, data_dir=data_dir, concurrency=concurrency)
    set_up_logs()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: sys.exit(0))
    with ExitStack() as stack:
        if config.broker_url is None or config.database_url is None:
            stack.enter_context(data_folder_lock(config.data_dir, f"the Hedgewatt server at {_url(config)}"))
        listener = stack.enter_context(_listening_socket(config))
        stack.callback(_flush_store, config)
        # These load while the API does.
        stack.enter_context(embedded_services(config, with_worker=not no_worker))
        _serve_http(config, listener)


def _flush_store(config: Config) -> None:
    from hedgewatt_jobs.store.database import flush_store

    flush_store(config)


def _serve_http(config: Config, listener: socket.socket) -> None:
    import uvicorn
    from threadpoolctl import threadpool_limits

    from hedgewatt_api.app import create_app
    from hedgewatt_api.first_visit import prepare_first_visit

    app = create_app(config)
    threadpool_limits(1)
    threading.Thread(target=prepare_first_visit, args=[app.state.context], daemon=True).start()
    log("server started", url=_url(config))
    print(f"Hedgewatt is at {_url(config)} (Ctrl-C stops it)", flush=True)
    options = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_keep_alive=75,
        timeout_graceful_shutdown=2,
    )
    uvicorn.Server(options).run([listener])


def _url(config: Config) -> str:
    host = f"[{config.host}]" if ":" in config.host else config.host
    return f"http://{host}:{config.port}"


def _listening_socket(config: Config) -> socket.socket:
    try:
        # The protocol must be named: asyncio turns off Nagle's 40 ms delay only on sockets that say TCP.
        found = socket.getaddrinfo(
            config.host, config.port, type=socket.SOCK_STREAM, proto=socket.IPPROTO_TCP
        )
        family, kind, protocol, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        with socket.create_server(address[:2], family=family, backlog=2048) as bound:
            return socket.socket(family, kind, protocol, bound.detach())
    except (OSError, UnicodeError) as error:
        raise _cannot_listen(config, error) from error


def _cannot_listen(config: Config, error: Exception) -> InputError:
    number = getattr(error, "errno", None)
    if number in (errno.EADDRINUSE, errno.EACCES):
        state = "is in use by another program" if number == errno.EADDRINUSE else "is reserved"
        return InputError(
            f"Port {config.port} on {config.host} {state}. Choose another with --port.", setting="port"
        )
    return InputError(
        f"Cannot listen on {config.host!r}: {error}. Give --host one of this machine's addresses.",
        setting="host",
    )
