"""`hedgewatt backup`, `hedgewatt restore` and `hedgewatt check`."""

from pathlib import Path
from typing import Annotated

import typer

from hedgewatt_api.cli.service_flags import DataDirFlag
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.errors import DamagedError


def backup(
    file: Annotated[Path, typer.Argument(help="The new file to write.")], data_dir: DataDirFlag = None
) -> None:
    """Copy all uploads, runs and users into one file. The server can keep running."""
    from hedgewatt_jobs.store.backup import back_up
    from hedgewatt_jobs.store.database import database_url

    copied = back_up(database_url(Config.from_env(data_dir=data_dir)), file)
    print(f"Backed up to {file} ({_counted(copied.rows)}).")
    _fail_on(copied.damage, "The store is damaged, and so is this backup of it. Keep your earlier backups.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file made by `hedgewatt backup`.")],
    data_dir: DataDirFlag = None,
) -> None:
    """Fill a new data folder or an empty database from a backup."""
    from hedgewatt_jobs.store.backup import restore as restore_store
    from hedgewatt_jobs.store.database import database_url

    copied = restore_store(file, database_url(Config.from_env(data_dir=data_dir)))
    print(f"Restored from {file} ({_counted(copied.rows)}).")
    _fail_on(copied.damage, "The backup is damaged, and so is the restored store. Everything else is whole.")


def check(data_dir: DataDirFlag = None) -> None:
    """Read the whole store, and name whatever is damaged. The server can keep running."""
    from hedgewatt_jobs.store.backup import check as check_store
    from hedgewatt_jobs.store.database import database_url

    _fail_on(check_store(database_url(Config.from_env(data_dir=data_dir))), "The store is damaged.")
    print("Nothing is damaged.")


def _fail_on(damage: list[str], verdict: str) -> None:
    if damage:
        raise DamagedError("\n- ".join([verdict, *damage]))


def _counted(counts: dict[str, int]) -> str:
    return ", ".join(f"{table}: {counts[table]:,}" for table in ("uploads", "runs", "users"))
