"""The broker and the worker that a server brings along, so that it needs nothing installed."""

import fcntl
import logging
import os
import shutil
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from hedgewatt.errors import InputError
from hedgewatt_jobs.child_group import ChildGroup
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.embedded_broker import broker_command
from hedgewatt_jobs.errors import BrokerError
from hedgewatt_jobs.logs import log

_RESTART_AFTER_S = 0.5
_STOP_PATIENCE_S = 5


@contextmanager
def embedded_services(config: Config, *, with_worker: bool) -> Iterator[None]:
    """Each is started again if it dies, and none outlives this process."""
    with ExitStack() as stack:
        children = stack.enter_context(ChildGroup())
        if config.broker_url is None:
            stack.enter_context(_private_socket(config))
            stack.enter_context(_kept_running("broker", broker_command(config.broker_socket), {}, children))
        if with_worker:
            command = [sys.executable, "-P", "-m", "hedgewatt_jobs.worker"]
            stack.enter_context(_kept_running("worker", command, config.to_env(), children))
        yield


@contextmanager
def data_folder_lock(data_dir: Path, holder: str) -> Iterator[None]:
    """Keep other servers off a data folder. The kernel drops the lock however this process ends."""
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        handle = os.open(data_dir / "server.lock", os.O_RDWR | os.O_CREAT, 0o600)
    except OSError as error:
        raise InputError(
            f"Cannot use {data_dir} for data: {error.strerror}. Choose another folder with --data-dir.",
            setting="data_dir",
        ) from error
    with os.fdopen(handle, "r+b", buffering=0) as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            other = lock.read().decode(errors="replace") or "another Hedgewatt server"
            raise InputError(
                f"The data folder {data_dir} is in use by {other}. "
                "Stop that first, or choose another folder with --data-dir.",
                setting="data_dir",
            ) from None
        with suppress(OSError):  # the note is a courtesy, which a full disk may refuse
            lock.truncate(lock.write(f"{holder} (process {os.getpid()})".encode()))
        yield


@contextmanager
def _kept_running(
    name: str, command: Sequence[str], env: dict[str, str], children: ChildGroup
) -> Iterator[None]:
    stopping = threading.Event()
    turn = threading.Lock()

    def start() -> subprocess.Popen[bytes]:
        return subprocess.Popen(
            command,
            env=os.environ | env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            process_group=children.group,
        )

    process = start()

    def keep() -> None:
        nonlocal process
        while True:
            said = _last_line(process)
            if stopping.wait(_RESTART_AFTER_S):
                return
            log(f"{name} lost", logging.ERROR, exit_code=process.returncode, last_words=said)
            with turn:
                if not stopping.is_set():
                    process = start()

    threading.Thread(target=keep, daemon=True).start()
    try:
        yield
    finally:
        with turn:
            stopping.set()
        process.terminate()
        with suppress(subprocess.TimeoutExpired):  # the child group then ends it
            process.wait(_STOP_PATIENCE_S)


def _last_line(process: subprocess.Popen[bytes]) -> str | None:
    """Wait for a process to end. The broker gives its reason only on standard output."""
    with process:
        lines = deque(process.stdout or (), maxlen=1)
    return lines[0].decode(errors="replace").strip() if lines else None


@contextmanager
def _private_socket(config: Config) -> Iterator[None]:
    folder = config.broker_socket.parent
    if folder != config.data_dir:
        folder.mkdir(mode=0o700, exist_ok=True)
        if folder.lstat().st_uid != os.getuid():
            raise BrokerError(
                f"The broker's folder {folder} is another user's. Remove it, or use a shorter --data-dir."
            )
    try:
        yield
    finally:
        config.broker_socket.unlink(missing_ok=True)
        if folder != config.data_dir:
            shutil.rmtree(folder, ignore_errors=True)
