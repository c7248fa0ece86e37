"""Connections to SQLite or PostgreSQL, and plain words for their failures."""

import json
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from hedgewatt.errors import InputError
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.errors import DiskFullError, StoreError

_BUSY_TIMEOUT_S = 20
_KEPT_LOG_BYTES = 16 * 2**20
_SQLITE_FULL = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
_POSTGRES_FULL = "53100"

strict_json = partial(json.dumps, allow_nan=False, separators=(",", ":"))


class Database:
    def __init__(self, url: sa.URL) -> None:
        self.url = url
        self.is_sqlite = url.get_backend_name() == "sqlite"
        self._engine = _sqlite_engine(url) if self.is_sqlite else _postgres_engine(url)
        # SQLite's own waiting sleeps in growing steps; threads of one process queue faster on a lock.
        self._turn: AbstractContextManager[Any] = threading.Lock() if self.is_sqlite else nullcontext()

    @classmethod
    def open(cls, url: sa.URL) -> "Database":
        """Connect, and create or upgrade the tables."""
        from hedgewatt_jobs.store.migrate import migrate

        database = cls(url)
        if database.is_sqlite:
            _create_private_file(Path(str(url.database)))
        try:
            with database.writing() as connection:
                migrate(connection)
        except StoreError:
            database.close()
            raise
        return database

    @property
    def place(self) -> str:
        """Where the database is, for messages: never with its password."""
        return str(self.url.database) if self.is_sqlite else self.url.set(query={}).render_as_string()

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        with self._explained(), self._engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self, *, durable: bool = True) -> Iterator[sa.Connection]:
        """A transaction: all of it is stored, or none.

        One that a power cut may undo without harm is not `durable`, and spares SQLite's one writer the
        wait for the disk.
        """
        with self._explained(), self._turn, self._engine.begin() as connection:
            if self.is_sqlite:
                connection.exec_driver_sql(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
                # Taking the write lock first means a transaction that has read never fails to get it.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def snapshot(self) -> Iterator[sa.Connection]:
        """Read the whole database as it is at one moment, without holding up any writer."""
        with self.reading() as connection:
            isolate = "BEGIN" if self.is_sqlite else "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
            connection.exec_driver_sql(isolate)
            yield connection

    def clock_s(self) -> sa.ColumnElement[float]:
        """Unix time by the database's clock, so that leases hold between machines whose clocks differ."""
        if self.is_sqlite:
            return sa.literal_column("((julianday('now') - 2440587.5) * 86400.0)", sa.Double)
        return sa.literal_column("date_part('epoch', clock_timestamp())", sa.Double)

    def close(self) -> None:
        """Drop the idle connections. The next use opens new ones."""
        self._engine.dispose()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sa.exc.IntegrityError as error:
            raise StoreError("Another request changed the same records at that moment. Try again.") from error
        except sa.exc.TimeoutError as error:
            raise StoreError(f"The database at {self.place} is too busy to answer. Try again.") from error
        except sa.exc.DBAPIError as error:
            cause = error.orig
            if (
                getattr(cause, "sqlite_errorcode", None) in _SQLITE_FULL
                or getattr(cause, "sqlstate", None) == _POSTGRES_FULL
            ):
                raise DiskFullError(
                    f"The disk that holds the database ({self.place}) is full or takes no more writes, "
                    "so nothing was stored. Free some space there and try again."
                ) from error
            reason = str(cause).partition("\n")[0]
            raise StoreError(
                f"The database at {self.place} cannot be used: {reason}. "
                "Check that it is up, and that HEDGEWATT_DATABASE_URL or --data-dir points to it."
            ) from error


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


def _create_private_file(path: Path) -> None:
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Closing any handle on a file drops the process's SQLite locks, so an existing file is left alone.
        if not path.exists():
            path.touch(mode=0o600)
    except OSError as error:
        raise StoreError(
            f"Cannot create {path}: {error.strerror}. Choose a folder you can write to with --data-dir."
        ) from error


def _postgres_engine(url: sa.URL) -> sa.Engine:
    engine = sa.create_engine(
        url,
        json_serializer=strict_json,
        hide_parameters=True,
        pool_pre_ping=True,
        connect_args={"connect_timeout": 5, "tcp_user_timeout": 15_000, "keepalives_idle": 10},
    )
    sa.event.listen(engine, "connect", _set_up_postgres)
    return engine


def _set_up_postgres(connection: Any, _record: object) -> None:
    # A machine that is cut off in mid-transaction must not keep its job's row locked.
    connection.execute("SET idle_in_transaction_session_timeout = '20s'")
    connection.commit()


def _sqlite_engine(url: sa.URL) -> sa.Engine:
    engine = sa.create_engine(
        url,
        json_serializer=strict_json,
        hide_parameters=True,
        max_overflow=-1,
        connect_args={"timeout": _BUSY_TIMEOUT_S, "isolation_level": None},
    )
    sa.event.listen(engine, "connect", _set_up_sqlite)
    return engine


def _set_up_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")
    connection.execute(f"PRAGMA journal_size_limit = {_KEPT_LOG_BYTES}")
    # Changing the journal mode ignores the busy timeout, which matters when first starts coincide.
    deadline = time.monotonic() + _BUSY_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.01)
