"""The parts that a job has finished, kept until it ends, so that an interruption loses little."""

import json
import zlib
from collections.abc import Sequence

import sqlalchemy as sa

from hedgewatt.aliases import Json
from hedgewatt_jobs.fingerprint import ENGINE_FINGERPRINT
from hedgewatt_jobs.store.contents import unpacked
from hedgewatt_jobs.store.database import insert_if_new, strict_json
from hedgewatt_jobs.store.schema import checkpoints

Finished = tuple[Json, Json]  # a part and its answer

_DELETE = checkpoints.delete().where(
    checkpoints.c.job_id == sa.bindparam("job"), checkpoints.c.position >= sa.bindparam("first")
)


def packed(finished: Finished) -> bytes:
    return zlib.compress(strict_json(finished).encode(), 1)


def add(connection: sa.Connection, job_id: str, first_position: int, entries: Sequence[bytes]) -> None:
    """Safe to repeat after a commit whose answer was lost."""
    for position, entry in enumerate(entries, first_position):
        row = {"job_id": job_id, "position": position, "engine": ENGINE_FINGERPRINT, "zlib": entry}
        insert_if_new(connection, checkpoints, **row)


def usable(connection: sa.Connection, job_id: str) -> list[Finished]:
    """Those before the first that is damaged or another engine's. The rest are deleted."""
    query = checkpoints.select().where(checkpoints.c.job_id == job_id).order_by(checkpoints.c.position)
    found = []
    for row in connection.execute(query).all():
        if row.engine != ENGINE_FINGERPRINT or (text := unpacked(row.zlib)) is None:
            break
        part, answer = json.loads(text)
        found.append((part, answer))
    delete(connection, job_id, first_position=len(found))
    return found


def delete(connection: sa.Connection, job_id: str, first_position: int = 0) -> None:
    connection.execute(_DELETE, {"job": job_id, "first": first_position})
