"""`hedgewatt worker`: more hands for a server, on this machine or another."""

import logging
from typing import Annotated

import typer

from hedgewatt.errors import HedgewattError
from hedgewatt_api.cli.service_flags import ConcurrencyFlag, DataDirFlag, require_unix
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.logs import log, set_up_logs


def worker(
    data_dir: DataDirFlag = None,
    concurrency: ConcurrencyFlag = None,
    check: Annotated[
        bool, typer.Option("--check", help="Start nothing; exit with 0 if a worker on this host takes jobs.")
    ] = False,
) -> None:
    """Run the jobs of the server that has the same broker and database, or the same data folder."""
    require_unix("worker")
    config = Config.from_env(data_dir=data_dir, concurrency=concurrency)
    if check:
        _check(config)
        return
    set_up_logs()
    if config.broker_url and not config.database_url:
        advice = "Unless the server uses this same data folder, set HEDGEWATT_DATABASE_URL as it does."
        log("using a local database", logging.WARNING, data_dir=config.data_dir, advice=advice)
    from hedgewatt_jobs.worker.supervisor import run_worker

    run_worker(config)


def _check(config: Config) -> None:
    from hedgewatt_jobs.broker import Broker, process_name
    from hedgewatt_jobs.lanes import LANES

    broker = Broker(config.broker_url_used)
    this_host = process_name("")
    for lane in LANES:
        if not any(name.startswith(this_host) for name in broker.present(lane)):
            raise HedgewattError(f"No process on this host serves the {lane} lane. Start `hedgewatt worker`.")
    print("A worker on this host takes jobs.")
