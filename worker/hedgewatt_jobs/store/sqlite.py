"""What only SQLite needs: one writer at a time, and a write-ahead log to look after."""

import os
import sqlite3
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from hedgewatt_jobs.errors import DiskFullError, StoreError

LONGEST_LOG_BYTES = 4 * 2**20

_BUSY_TIMEOUT_S = 20
_LEAST_ROOM_BYTES = 2**18
_FULL = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE, sqlite3.SQLITE_IOERR_SHMSIZE)
_DAMAGED = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


class Sqlite:
    BEGIN_SNAPSHOT = "BEGIN"
    CLOCK_S = "((julianday('now') - 2440587.5) * 86400.0)"

    def __init__(self, url: sa.URL, **options: Any) -> None:
        self.place = str(url.database)
        connect_args = {"timeout": _BUSY_TIMEOUT_S, "isolation_level": None}
        self.engine = sa.create_engine(url, max_overflow=-1, connect_args=connect_args, **options)
        sa.event.listen(self.engine, "connect", _set_up)
        # SQLite's own waiting sleeps in growing steps; threads of one process queue faster on a lock.
        self._turn = threading.Lock()

    def create(self) -> None:
        """An empty file that only its owner can read."""
        path = Path(self.place)
        try:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Closing any handle on a file drops the process's SQLite locks, so an existing one is left alone.
            if not path.exists():
                path.touch(mode=0o600)
        except OSError as error:
            raise StoreError(
                f"Cannot create {path}: {error.strerror}. Choose a folder you can write to with --data-dir."
            ) from error

    @contextmanager
    def transaction(self, durable: bool) -> Iterator[sa.Connection]:
        with self._write_lock(durable) as connection:
            yield connection
        # The transaction is stored whatever becomes of this, and the next one tries again.
        with suppress(OSError, sa.exc.DBAPIError):
            if Path(f"{self.place}-wal").stat().st_size > LONGEST_LOG_BYTES:
                self.checkpoint()

    def checkpoint(self) -> None:
        """Copy the log into the database file.

        SQLite before 3.51.3 can lose commits if one connection writes while another checkpoints (its
        "WAL-reset bug"). So its own checkpoints are off, and this one holds the write lock meanwhile.
        """
        with self._write_lock(durable=False), self.engine.connect() as other:
            other.exec_driver_sql("PRAGMA wal_checkpoint(PASSIVE)").all()

    def check_room(self) -> None:
        """The log is written over in place, so a small transaction can succeed on a full disk."""
        try:
            with tempfile.TemporaryFile(dir=Path(self.place).parent) as probe:
                probe.write(os.urandom(_LEAST_ROOM_BYTES))
        except OSError as error:
            raise DiskFullError.at(self.place) from error

    @staticmethod
    def is_full(error: object) -> bool:
        return getattr(error, "sqlite_errorcode", 0) in _FULL

    @staticmethod
    def is_damaged(error: object) -> bool:
        return getattr(error, "sqlite_errorcode", 0) & 0xFF in _DAMAGED

    @contextmanager
    def _write_lock(self, durable: bool) -> Iterator[sa.Connection]:
        with self._turn, self.engine.begin() as connection:
            connection.exec_driver_sql(f"PRAGMA synchronous = {'FULL' if durable else 'NORMAL'}")
            # Taking the write lock first means a transaction that has read never fails to get it.
            connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection


def _set_up(connection: sqlite3.Connection, _record: object) -> None:
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")
    connection.execute("PRAGMA wal_autocheckpoint = 0")
    connection.execute(f"PRAGMA journal_size_limit = {LONGEST_LOG_BYTES}")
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
