"""Connections to SQLite or PostgreSQL, and plain words for their failures."""

import json
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache, partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from hedgewatt.errors import InputError
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.errors import DamagedError, DiskFullError, StoreError
from hedgewatt_jobs.logs import log_outage
from hedgewatt_jobs.store.postgres import Postgres, lift_time_limits
from hedgewatt_jobs.store.sqlite import Sqlite

HOW_TO_RESTORE = (
    "Stop the server, keep the damaged data, and restore the latest backup into a new folder or database: "
    "hedgewatt restore FILE --data-dir NEW."
)

strict_json = partial(json.dumps, allow_nan=False, separators=(",", ":"))


class Database:
    def __init__(self, url: sa.URL) -> None:
        self.url = url
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self._backend = (Sqlite if self.is_sqlite else Postgres)(
            url, json_serializer=strict_json, json_deserializer=_stored_json, hide_parameters=True
        )
        self.place = self._backend.place  # for messages: never with a password

    @classmethod
    def open(cls, url: sa.URL) -> "Database":
        """Connect, and create or upgrade the tables."""
        from hedgewatt_jobs.store.migrate import migrate

        database = cls(url)
        if isinstance(database._backend, Sqlite):
            database._backend.create()
        try:
            with database.writing() as connection:
                migrate(connection)
        except StoreError:
            database.close()
            raise
        return database

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        with self._explained(), self._backend.engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self, *, durable: bool = True) -> Iterator[sa.Connection]:
        """A transaction: all of it is stored, or none.

        One that a power cut may undo without harm is not `durable`, and spares SQLite's one writer the
        wait for the disk.
        """
        with self._explained(), self._backend.transaction(durable) as connection:
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[sa.Connection]:
        """Read the whole database as it is at one moment, at any pace, without holding up any writer."""
        with self.reading() as connection:
            connection.exec_driver_sql(self._backend.BEGIN_SNAPSHOT)
            lift_time_limits(connection)
            yield connection

    def clock_s(self) -> sa.ColumnElement[float]:
        """Unix time by the database's clock, so that leases hold between machines whose clocks differ."""
        return sa.literal_column(self._backend.CLOCK_S, sa.Double)

    def check_room(self) -> None:
        """Raise unless the store could grow."""
        with self._explained():
            self._backend.check_room()

    def flush(self) -> None:
        """Make SQLite's database file complete without its log, for whoever copies only that."""
        if isinstance(self._backend, Sqlite) and Path(self.place).exists():
            with self._explained():
                self._backend.checkpoint()

    def close(self) -> None:
        """Drop the idle connections. The next use opens new ones."""
        self._backend.engine.dispose()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.IntegrityError as error:
            raise StoreError("Another request changed the same records at that moment. Try again.") from error
        except sa.exc.TimeoutError as error:
            raise StoreError(f"The database at {self.place} is too busy to answer. Try again.") from error
        except sa.exc.DBAPIError as error:
            if self._backend.is_full(error.orig):
                raise DiskFullError.at(self.place) from error
            reason = str(error.orig).partition("\n")[0]
            cure = (
                f"It is damaged. {HOW_TO_RESTORE}"
                if self._backend.is_damaged(error.orig)
                else "Check that it is up, and that HEDGEWATT_DATABASE_URL or --data-dir points to it."
            )
            raise StoreError(f"The database at {self.place} cannot be used: {reason}. {cure}") from error


def upsert(dialect: str, table: sa.Table) -> sqlite.Insert | postgresql.Insert:
    """An insert that can be told what to do on a conflict."""
    return sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)


def insert_if_new(connection: sa.Connection, table: sa.Table, **values: object) -> bool:
    """Insert a row unless one of its unique values is taken. Tell whether it was inserted."""
    return connection.execute(_inserting_if_new(connection.dialect.name, table), values).first() is not None


@cache
def _inserting_if_new(dialect: str, table: sa.Table) -> sa.Insert:
    return upsert(dialect, table).on_conflict_do_nothing().returning(*table.primary_key)


def sqlite_url(path: Path) -> sa.URL:
    return sa.URL.create("sqlite", database=str(path))


def database_url(config: Config) -> sa.URL:
    if config.database_url is None:
        return sqlite_url(config.data_dir / "hedgewatt.db")
    try:
        url = sa.make_url(config.database_url)
    except (sa.exc.ArgumentError, ValueError):
        url = None
    if url is None or url.database in (None, "", ":memory:"):
        raise InputError(
            "HEDGEWATT_DATABASE_URL names no database. Write it as postgresql://USER:PASSWORD@HOST/NAME.",
            setting="database_url",
        )
    return url if url.drivername == "sqlite" else url.set(drivername="postgresql+psycopg")


def flush_store(config: Config) -> None:
    """The last step of a server or a worker, whose killed children never closed their connections."""
    with closing(Database(database_url(config))) as database:
        try:
            database.flush()
        except StoreError as error:
            log_outage(error)


def _stored_json(text: str | bytes) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        raise DamagedError(f"A record in the database is damaged. {HOW_TO_RESTORE}") from error
