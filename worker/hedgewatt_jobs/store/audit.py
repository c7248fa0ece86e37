"""The audit trail: who did what. A change and its entry are stored in one transaction."""

import datetime
import logging
import time
from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa

from hedgewatt.aliases import Json
from hedgewatt_jobs.actors import Actor
from hedgewatt_jobs.errors import StoreError
from hedgewatt_jobs.logs import log, log_outage
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.schema import audit, new_id, now
from hedgewatt_jobs.store.text import fitted_name, storable

_REFUSAL_WINDOW_S = 60
_MOST_REFUSALS_IN_WINDOW = 60


def record(connection: sa.Connection, actor: Actor, action: str, **details: Any) -> None:
    """Call this last in a transaction, since it writes to the log too."""
    log(action, logging.WARNING if "refused" in action else logging.INFO, **_fields(actor), **details)
    row = {"user_name": actor.name, "client": actor.client and fitted_name(actor.client), "details": details}
    connection.execute(audit.insert(), row | {"id": new_id(), "at": now(), "action": action})


class AuditTrail:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._refusals: set[str] = set()
        self._window_ends_s = 0.0

    def note(self, actor: Actor, action: str, **details: Any) -> None:
        """For what changes nothing in the store. A full disk must not keep a bid from being downloaded."""
        try:
            with self._database.writing() as connection:
                record(connection, actor, action, **details)
        except StoreError as error:
            log_outage(error)
            log("audit entry lost", logging.ERROR, action=action, **_fields(actor), **details)

    def note_refusal(self, actor: Actor, action: str, **details: Any) -> None:
        """Strangers must not be able to fill the disk, so repeats and floods go to the log alone."""
        if time.monotonic() > self._window_ends_s:
            self._refusals, self._window_ends_s = set(), time.monotonic() + _REFUSAL_WINDOW_S
        key = repr((actor, action, details))
        if key in self._refusals or len(self._refusals) >= _MOST_REFUSALS_IN_WINDOW:
            log(action, logging.WARNING, **_fields(actor), **details)
        else:
            self._refusals.add(key)
            self.note(actor, action, **details)

    def entries(self, since: datetime.datetime | None = None, user: str | None = None) -> Iterator[Json]:
        """Oldest first."""
        query = sa.select(
            audit.c.at, audit.c.user_name.label("user"), *audit.c["client", "action", "details"]
        )
        if since is not None:
            query = query.where(audit.c.at >= since)
        if user is not None:
            query = query.where(audit.c.user_name == storable(user))
        with self._database.snapshot() as connection:
            for row in connection.execute(query.order_by(audit.c.at).execution_options(yield_per=500)):
                yield row._asdict()


def _fields(actor: Actor) -> Json:
    return {"user": actor.name, "client": actor.client}
