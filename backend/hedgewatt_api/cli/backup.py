"""`hedgewatt backup` and `hedgewatt restore`."""

from pathlib import Path
from typing import Annotated

import typer

from hedgewatt_api.cli.service_flags import DataDirFlag
from hedgewatt_jobs.config import Config


def backup(
    file: Annotated[Path, typer.Argument(help="The new file to write.")], data_dir: DataDirFlag = None
) -> None:
    """Copy all uploads, runs and users into one file. The server can keep running."""
    from hedgewatt_jobs.store.backup import back_up
    from hedgewatt_jobs.store.database import database_url

    counts = back_up(database_url(Config.from_env(data_dir=data_dir)), file)
    print(f"Backed up to {file} ({_counted(counts)}).")


def restore(
    file: Annotated[Path, typer.Argument(help="A file made by `hedgewatt backup`.")],
    data_dir: DataDirFlag = None,
) -> None:
    """Fill a new data folder or an empty database from a backup."""
    from hedgewatt_jobs.store.backup import restore as restore_store
    from hedgewatt_jobs.store.database import database_url

    counts = restore_store(file, database_url(Config.from_env(data_dir=data_dir)))
    print(f"Restored from {file} ({_counted(counts)}).")


def _counted(counts: dict[str, int]) -> str:
    return ", ".join(f"{table}: {counts[table]:,}" for table in ("uploads", "runs", "users"))
