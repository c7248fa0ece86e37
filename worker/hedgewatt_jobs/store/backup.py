"""A backup is one SQLite file, whichever database it came from, and restores into either."""

import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from hedgewatt.errors import InputError
from hedgewatt_jobs.errors import ConflictError, StoreError
from hedgewatt_jobs.store import schema
from hedgewatt_jobs.store.database import Database, sqlite_url
from hedgewatt_jobs.store.integrity import find_damage
from hedgewatt_jobs.store.migrate import migrate, stored_format
from hedgewatt_jobs.store.postgres import lift_time_limits
from hedgewatt_jobs.store.streaming import batches


@dataclass(frozen=True)
class Copied:
    rows: dict[str, int]  # by table
    damage: list[str]  # it is copied as it is, so that the rest is not lost with it


def back_up(url: sa.URL, path: Path) -> Copied:
    """Copy the store as it is at one moment, in the format it has."""
    if path.exists():
        raise InputError(f"{path} exists already. Choose a new name for the backup.", file=str(path))
    with _scratch_file(path.parent) as draft:
        with (
            _whole_store(url) as (reading, revision),
            closing(Database(sqlite_url(draft))) as copy,
            copy.writing() as writing,
        ):
            migrate(writing, revision)
            counts = _copy_rows(reading, writing, _tables_of(writing))
        damage = check(sqlite_url(draft))
        with closing(sqlite3.connect(draft)) as finished:
            # Without a write-ahead log the file stands alone, and opens on read-only media.
            finished.execute("PRAGMA journal_mode = DELETE")
        draft.replace(path)
    return Copied(counts, damage)


def check(url: sa.URL) -> list[str]:
    """What is damaged in a store. It is only read, and keeps the format it has."""
    with _whole_store(url) as (reading, _revision):
        return find_damage(reading, _tables_of(reading))


def restore(path: Path, url: sa.URL) -> Copied:
    """Fill an empty store from a backup of this release or an earlier one: wholly, or not at all."""
    tables = schema.metadata.sorted_tables
    with _scratch_file(None) as upgraded:
        _copy_checked(path, upgraded)
        with (
            closing(Database.open(sqlite_url(upgraded))) as source,
            closing(Database.open(url)) as target,
            source.snapshot() as reading,
            target.writing() as writing,
        ):
            lift_time_limits(writing)
            if any(writing.scalar(sa.select(sa.exists().select_from(table))) for table in tables):
                raise ConflictError(
                    f"The database at {target.place} already holds data, and a restore never overwrites. "
                    "Restore into a new --data-dir, or point HEDGEWATT_DATABASE_URL at an empty database."
                )
            return Copied(_copy_rows(reading, writing, tables), find_damage(reading, tables))


@contextmanager
def _whole_store(url: sa.URL) -> Iterator[tuple[sa.Connection, str]]:
    """A snapshot, and its format."""
    with closing(Database(url)) as source:
        if source.is_sqlite and not Path(source.place).exists():
            raise _nothing_stored(source)
        with source.snapshot() as reading:
            if (revision := stored_format(reading)) is None:
                raise _nothing_stored(source)
            yield reading, revision


def _nothing_stored(source: Database) -> InputError:
    return InputError(
        f"Hedgewatt has stored nothing at {source.place}. "
        "Give the same --data-dir or HEDGEWATT_DATABASE_URL as the server has."
    )


@contextmanager
def _scratch_file(folder: Path | None) -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(prefix=".hedgewatt-", dir=folder) as scratch:
            path = Path(scratch) / "store.db"
            path.touch(mode=0o600)
            yield path
    except OSError as error:
        place = folder or tempfile.gettempdir()
        raise StoreError(f"Cannot write in {place}: {error.strerror}. Choose another folder.") from error


def _copy_checked(path: Path, copy: Path) -> None:
    if not (path.is_file() and os.access(path, os.R_OK)):
        raise InputError(f"Cannot read the file {path}. Check its name and permissions.", file=str(path))
    try:
        with (
            closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as original,
            closing(sqlite3.connect(copy)) as duplicate,
        ):
            original.execute("SELECT version_num FROM alembic_version, jobs, uploads LIMIT 0")
            original.backup(duplicate)
            (verdict,) = duplicate.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.Error as error:
        verdict = str(error)
    if verdict != "ok":
        raise InputError(
            f"{path} cannot be read as a backup ({verdict}). Use a whole file made by `hedgewatt backup`.",
            file=str(path),
        )


def _tables_of(connection: sa.Connection) -> list[sa.Table]:
    """The tables of whatever format this database has, which may be older than the schema module's."""
    found = sa.MetaData()

    @sa.event.listens_for(found, "column_reflect")
    def make_portable(_inspector: object, _table: object, column: Any) -> None:
        if isinstance(column["type"], sa.DateTime):
            column["type"] = schema.Moment()
        elif isinstance(column["type"], sa.JSON):
            column["type"] = sa.JSON(none_as_null=True)
        else:
            column["type"] = column["type"].as_generic()

    found.reflect(connection)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]


def _copy_rows(source: sa.Connection, target: sa.Connection, tables: list[sa.Table]) -> dict[str, int]:
    counts = dict.fromkeys((table.name for table in tables), 0)
    for table in tables:
        for batch in batches(source, table):
            target.execute(table.insert(), [row._asdict() for row in batch])
            counts[table.name] += len(batch)
    return counts
