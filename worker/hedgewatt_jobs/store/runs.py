"""The asking side of the queue: runs, and the jobs they share."""

import zlib
from dataclasses import fields
from typing import Any, TypeVar

import sqlalchemy as sa

from hedgewatt_jobs.errors import ConflictError, NotFoundError, QueueFullError
from hedgewatt_jobs.lanes import Kind, Lane
from hedgewatt_jobs.store import contents
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.records import UNFINISHED, JobSpec, Origin, Run
from hedgewatt_jobs.store.schema import jobs, new_id, now, runs
from hedgewatt_jobs.store.text import checked_name, storable

_Record = TypeVar("_Record", JobSpec, Origin)

_LIGHT = sa.select(runs, *[c for c in jobs.c if c.name not in ("id", "created_at", "result_zlib")]).join(jobs)
_ONE = _LIGHT.add_columns(jobs.c.result_zlib).where(runs.c.id == sa.bindparam("id"))
# Joining a job and cancelling it both lock its row, so nobody joins a job that is being cancelled.
_EQUAL_JOB = sa.select(jobs.c.id).where(jobs.c.identity == sa.bindparam("identity")).with_for_update()
_WAITING = sa.select(sa.func.count()).where(jobs.c.status == "queued", jobs.c.lane == sa.bindparam("lane"))


class Runs:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, spec: JobSpec, origin: Origin, lane: Lane, most_queued: int) -> tuple[Run, bool]:
        """Record a run, and tell whether it needed a new job."""
        identity, run_id, is_new = spec.identity, new_id(), False
        with self._database.writing() as connection:
            while (job_id := connection.scalar(_EQUAL_JOB, {"identity": identity})) is None:
                _require_room(connection, lane, most_queued)
                is_new = contents.insert_if_new(connection, jobs, identity=identity, **_new_job(spec, lane))
            row = {"id": run_id, "job_id": job_id, "created_at": now()}
            connection.execute(runs.insert(), row | vars(origin))
            return _run(_row(connection, run_id, spec.kind)), is_new

    def get(self, run_id: str, kind: Kind) -> Run:
        with self._database.reading() as connection:
            return _run(_row(connection, run_id, kind))

    def latest(self, kind: Kind, *, named: bool = False, limit: int = 200) -> list[Run]:
        """Newest first, without their results."""
        query = _LIGHT.where(jobs.c.kind == kind).order_by(runs.c.created_at.desc()).limit(limit)
        with self._database.reading() as connection:
            rows = connection.execute(query.where(runs.c.name.is_not(None)) if named else query)
            return [_run(row) for row in rows]

    def rename(self, run_id: str, kind: Kind, name: str | None) -> Run:
        name = None if name is None else checked_name(name)
        with self._database.writing() as connection:
            connection.execute(runs.update().where(runs.c.id == storable(run_id)).values(name=name))
            return _run(_row(connection, run_id, kind))

    def cancel(self, run_id: str, kind: Kind) -> Run:
        """Give up a run that has not ended. Its job stops unless another run still waits for it."""
        with self._database.writing() as connection:
            job_id = _row(connection, run_id, kind).job_id
            status = connection.scalar(sa.select(jobs.c.status).where(jobs.c.id == job_id).with_for_update())
            if status in UNFINISHED:
                is_waiting = sa.and_(runs.c.job_id == job_id, runs.c.cancelled_at.is_(None))
                mine = runs.update().where(is_waiting, runs.c.id == run_id)
                connection.execute(mine.values(cancelled_at=now()))
                unwanted = jobs.update().where(jobs.c.id == job_id, ~sa.exists().where(is_waiting))
                connection.execute(
                    unwanted.values(status="cancelled", identity=None, lease=None, finished_at=now())
                )
            return _run(_row(connection, run_id, kind))

    def solved_case_hash(self, run_id: str) -> str:
        with self._database.reading() as connection:
            row = _row(connection, run_id, "solve")
        if (status := _run(row).status) != "done":
            raise ConflictError(f"This solve has no schedule: its status is {status}. Use one that is done.")
        return row.solved_case_hash


def record_from(row: sa.Row, record: type[_Record]) -> _Record:
    values = row._mapping
    return record(**{item.name: values[item.name] for item in fields(record)})


def _new_job(spec: JobSpec, lane: Lane) -> dict[str, Any]:
    state = {"status": "queued", "attempts": 0, "progress": 0.0, "progress_message": "Waiting for a worker"}
    return vars(spec) | state | {"id": new_id(), "lane": lane, "created_at": now()}


def _require_room(connection: sa.Connection, lane: Lane, most_queued: int) -> None:
    if connection.execute(_WAITING, {"lane": lane}).scalar_one() >= most_queued:
        raise QueueFullError(
            f"The queue for this sort of job is full: {most_queued} may wait (HEDGEWATT_MAX_QUEUED_JOBS). "
            "Try again shortly, cancel some, or start more workers."
        )


def _row(connection: sa.Connection, run_id: str, kind: Kind) -> sa.Row:
    row = connection.execute(_ONE, {"id": storable(run_id)}).first()
    if row is None or row.kind != kind:
        raise NotFoundError(f"No {kind} has the id {run_id!r}. Check the id, or ask for the {kind} again.")
    return row


def _run(row: sa.Row) -> Run:
    # The job may have gone on for somebody else; a cancelled run shows nothing of that.
    is_live = row.cancelled_at is None
    packed = row._mapping.get("result_zlib") if is_live else None
    return Run(
        id=row.id,
        job_id=row.job_id,
        name=row.name,
        created_at=row.created_at,
        origin=record_from(row, Origin),
        spec=record_from(row, JobSpec),
        status=row.status if is_live else "cancelled",
        progress=row.progress if is_live else 0.0,
        progress_message=row.progress_message if is_live else "Cancelled",
        progress_detail=row.progress_detail if is_live else None,
        error=row.error if is_live else None,
        headline=row.headline if is_live else None,
        result_json=None if packed is None else zlib.decompress(packed),
    )
