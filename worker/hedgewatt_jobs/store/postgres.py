"""What only PostgreSQL needs: time limits on a connection that may be cut."""

import secrets
import time
from contextlib import AbstractContextManager
from typing import Any

import sqlalchemy as sa

IDLE_LIMIT_MS = 20_000

_FULL = ("53100", "25006")  # a hosted database turns read-only when its disk is full
_DAMAGED = ("XX001", "XX002")
_PROBE_EVERY_S = 2.0


class Postgres:
    BEGIN_SNAPSHOT = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ"
    CLOCK_S = "date_part('epoch', clock_timestamp())"

    def __init__(self, url: sa.URL, **options: Any) -> None:
        self.place = url.set(query={}).render_as_string()
        connect_args = {"connect_timeout": 5, "tcp_user_timeout": 15_000, "keepalives_idle": 10}
        self.engine = sa.create_engine(url, pool_pre_ping=True, connect_args=connect_args, **options)
        sa.event.listen(self.engine, "connect", _set_up)
        self._next_probe_s = 0.0

    def transaction(self, durable: bool) -> AbstractContextManager[sa.Connection]:
        return self.engine.begin()

    def check_room(self) -> None:
        """A row can fit into an old page on a full disk. A new table cannot; it is never committed."""
        if time.monotonic() >= self._next_probe_s:
            with self.engine.connect() as connection:
                connection.exec_driver_sql(f"CREATE UNLOGGED TABLE room_{secrets.token_hex(8)} AS SELECT 1")
            self._next_probe_s = time.monotonic() + _PROBE_EVERY_S

    @staticmethod
    def is_full(error: object) -> bool:
        return getattr(error, "sqlstate", None) in _FULL

    @staticmethod
    def is_damaged(error: object) -> bool:
        return getattr(error, "sqlstate", None) in _DAMAGED


def lift_time_limits(connection: sa.Connection) -> None:
    """For the one transaction of a backup or a restore, which takes as long as its disk does."""
    if connection.dialect.name == "postgresql":
        for limit in ("idle_in_transaction_session_timeout", "statement_timeout"):
            connection.exec_driver_sql(f"SET LOCAL {limit} = 0")


def _set_up(connection: Any, _record: object) -> None:
    # A machine that is cut off in mid-transaction must not keep its job's row locked.
    connection.execute(f"SET idle_in_transaction_session_timeout = {IDLE_LIMIT_MS}")
    connection.commit()
