"""The asking side of the queue: runs, and the jobs they share."""

from collections.abc import Collection
from dataclasses import replace

import sqlalchemy as sa

from hedgewatt_jobs.actors import SERVER, Actor
from hedgewatt_jobs.errors import ForbiddenError, NotFoundError, QueueFullError, ReadOnlyError
from hedgewatt_jobs.lanes import Kind, Lane
from hedgewatt_jobs.store import audit, checkpoints, contents, retention
from hedgewatt_jobs.store.database import Database, insert_if_new
from hedgewatt_jobs.store.records import UNFINISHED, JobSpec, Origin, Run, Status, record_from
from hedgewatt_jobs.store.schema import jobs, new_id, now, runs
from hedgewatt_jobs.store.text import checked_name, storable

_LIGHT = sa.select(runs, *[c for c in jobs.c if c.name not in ("id", "created_at", "result_zlib")]).join(jobs)
_ONE = _LIGHT.add_columns(jobs.c.result_zlib).where(runs.c.id == sa.bindparam("id"))
_IS_LIVE = runs.c.cancelled_at.is_(None)
_STATUS = sa.case((_IS_LIVE, jobs.c.status), else_="cancelled")
# Joining a job and cancelling it both lock its row, so nobody joins a job that is being cancelled.
_EQUAL_JOB = sa.select(jobs.c.id).where(jobs.c.identity == sa.bindparam("identity")).with_for_update()
_WAITING = sa.select(jobs.c.owner).where(jobs.c.status == "queued", jobs.c.lane == sa.bindparam("lane"))
_SERVER_OWNER = "(server)"  # no user can have this name


class Runs:
    """Where a method takes a kind, a run of another kind is not found. None stands for any."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, spec: JobSpec, origin: Origin, lane: Lane, most_queued: int) -> tuple[Run, bool]:
        """Record a run, and tell whether it needed a new job."""
        identity, owner, run_id, is_new = spec.identity, origin.requested_by or "", new_id(), False
        with self._database.writing() as connection:
            while (job_id := connection.scalar(_EQUAL_JOB, {"identity": identity})) is None:
                _require_room(connection, lane, owner, most_queued)
                is_new = _add_job(connection, spec, identity, lane, owner)
            row = {"id": run_id, "job_id": job_id, "created_at": now()}
            connection.execute(runs.insert(), row | vars(origin))
            added = _row(connection, run_id, spec.kind)
        return _with_result(added), is_new

    def add_job(self, spec: JobSpec, lane: Lane) -> bool:
        """Work that nobody has asked for yet. Tell whether it is new."""
        with self._database.writing() as connection:
            return _add_job(connection, spec, spec.identity, lane, _SERVER_OWNER)

    def equal_to(self, spec: JobSpec) -> Run:
        """For those who may add nothing: the latest run that asked for the same."""
        query = sa.select(runs.c.id).join(jobs).where(jobs.c.identity == spec.identity, _IS_LIVE)
        with self._database.reading() as connection:
            run_id = connection.scalar(query.order_by(runs.c.created_at.desc()).limit(1))
        if run_id is None:
            raise ReadOnlyError(
                f"Your access is read-only, and nobody has asked for this {spec.kind} yet. "
                "Open a saved run, or ask the operator for the role of trader."
            )
        return self.get(run_id, spec.kind)

    def get(self, run_id: str, kind: Kind | None) -> Run:
        with self._database.reading() as connection:
            row = _row(connection, run_id, kind)
        return _with_result(row)

    def latest(
        self,
        kind: Kind | None,
        *,
        named: bool = False,
        statuses: Collection[Status] = (),
        user: str | None = None,
        limit: int | None = 200,
    ) -> list[Run]:
        """Newest first, without their results."""
        filters = [
            (kind, jobs.c.kind == kind),
            (named, runs.c.name.is_not(None)),
            (statuses, _STATUS.in_(statuses)),
            (user, runs.c.requested_by == storable(user or "")),
        ]
        query = _LIGHT.where(*(condition for is_asked, condition in filters if is_asked))
        with self._database.reading() as connection:
            return [
                _run(row) for row in connection.execute(query.order_by(runs.c.created_at.desc()).limit(limit))
            ]

    def rename(self, run_id: str, kind: Kind | None, name: str | None, actor: Actor) -> None:
        name = None if name is None else checked_name(name)
        with self._database.writing() as connection:
            row = _row(connection, run_id, kind)
            connection.execute(runs.update().where(runs.c.id == run_id).values(name=name))
            if name != row.name:
                action = "run unsaved" if name is None else "run renamed" if row.name else "run saved"
                audit.record(connection, actor, action, **_about(row), name=name, old_name=row.name)

    def cancel(self, run_id: str, kind: Kind | None, actor: Actor) -> Run:
        """Give up a run that has not ended. Its job stops unless another run still waits for it."""
        with self._database.writing() as connection:
            row = _row(connection, run_id, kind)
            if not _run(row).is_finished:
                _require_own(row, actor, "cancel")
                # A moving slider cancels its own runs all the time.
                if _cancel(connection, run_id, row.job_id) and row.requested_by != actor.name:
                    audit.record(connection, actor, "run cancelled", **_about(row))
        return self.get(run_id, kind)

    def delete(self, run_id: str, kind: Kind | None, actor: Actor) -> None:
        """One that has not ended is cancelled first."""
        with self._database.writing() as connection:
            row = _row(connection, run_id, kind)
            _require_own(row, actor, "delete")
            retention.require_unprotected(connection, run_id)
            _cancel(connection, run_id, row.job_id)
            retention.delete_runs(connection, runs.c.id == run_id)
            audit.record(connection, actor, "run deleted", **_about(row), input_ids=row.input_ids)

    def compute_again(self, job_id: str) -> None:
        """Queue a finished job whose result is damaged. The next sweep tells a worker."""
        message = "Computing it again, because the stored result was damaged"
        state = {"status": "queued", "attempts": 0, "progress": 0.0, "progress_message": message}
        change = jobs.update().where(jobs.c.id == job_id, jobs.c.status == "done")
        with self._database.writing() as connection:
            if connection.execute(change.values(state | {"recomputed_at": now()})).rowcount:
                audit.record(connection, SERVER, "damaged result computed again", job_id=job_id)


def server_job(connection: sa.Connection, spec: JobSpec, lane: Lane) -> str:
    """The id of a job that no run waits for. It is queued unless an equal one is stored."""
    identity = spec.identity
    while (job_id := connection.scalar(_EQUAL_JOB, {"identity": identity})) is None:
        _add_job(connection, spec, identity, lane, _SERVER_OWNER)
    return job_id


def cancel_all_of(connection: sa.Connection, user: str) -> int:
    """Cancel a user's unfinished runs, and return their number."""
    query = sa.select(runs.c.id, runs.c.job_id).join(jobs).where(runs.c.requested_by == user, _IS_LIVE)
    rows = connection.execute(query.where(jobs.c.status.in_(UNFINISHED)).order_by(jobs.c.id)).all()
    return sum(_cancel(connection, row.id, row.job_id) for row in rows)


def _cancel(connection: sa.Connection, run_id: str, job_id: str) -> bool:
    if (
        connection.scalar(sa.select(jobs.c.status).where(jobs.c.id == job_id).with_for_update())
        not in UNFINISHED
    ):
        return False
    is_waiting = sa.and_(runs.c.job_id == job_id, _IS_LIVE)
    connection.execute(runs.update().where(is_waiting, runs.c.id == run_id).values(cancelled_at=now()))
    unwanted = jobs.update().where(jobs.c.id == job_id, ~sa.exists().where(is_waiting))
    ended = {"status": "cancelled", "identity": None, "lease": None, "finished_at": now()}
    if connection.execute(unwanted.values(ended)).rowcount:
        checkpoints.delete(connection, job_id)
    return True


def _add_job(connection: sa.Connection, spec: JobSpec, identity: str, lane: Lane, owner: str) -> bool:
    state = {"status": "queued", "attempts": 0, "progress": 0.0, "progress_message": "Waiting for a worker"}
    place = {"id": new_id(), "identity": identity, "lane": lane, "owner": owner, "created_at": now()}
    return insert_if_new(connection, jobs, **vars(spec), **state, **place)


def _require_room(connection: sa.Connection, lane: Lane, owner: str, most_queued: int) -> None:
    # Counted here, because SQLite would answer a query by owner by reading all of that owner's past jobs.
    if list(connection.scalars(_WAITING, {"lane": lane})).count(owner) >= most_queued:
        raise QueueFullError(
            f"Your share of the queue for this sort of job is full: {most_queued} may wait "
            "(HEDGEWATT_MAX_QUEUED_JOBS). Try again shortly, cancel some, or start more workers."
        )


def _require_own(row: sa.Row, actor: Actor, verb: str) -> None:
    if actor.role != "operator" and row.requested_by not in (None, actor.name):
        raise ForbiddenError(
            f"{row.requested_by} asked for this {row.kind}. Ask them or an operator to {verb} it."
        )


def _about(row: sa.Row) -> dict[str, str | None]:
    return {"run_id": row.id, "kind": row.kind, "requested_by": row.requested_by}


def _row(connection: sa.Connection, run_id: str, kind: Kind | None) -> sa.Row:
    row = connection.execute(_ONE, {"id": storable(run_id)}).first()
    if row is None or kind not in (None, row.kind):
        noun = kind or "run"
        raise NotFoundError(f"No {noun} has the id {run_id!r}. Check the id, or ask for the {noun} again.")
    return row


def _with_result(row: sa.Row) -> Run:
    run = _run(row)
    return replace(run, result_json=contents.unpacked(row.result_zlib)) if run.status == "done" else run


def _run(row: sa.Row) -> Run:
    """Without its result."""
    # The job may have gone on for somebody else; a cancelled run shows nothing of that.
    is_live = row.cancelled_at is None
    return Run(
        id=row.id,
        job_id=row.job_id,
        name=row.name,
        created_at=row.created_at,
        recomputed_at=row.recomputed_at,
        origin=record_from(row, Origin),
        spec=record_from(row, JobSpec),
        status=row.status if is_live else "cancelled",
        progress=row.progress if is_live else 0.0,
        progress_message=row.progress_message if is_live else "Cancelled",
        progress_detail=row.progress_detail if is_live else None,
        error=row.error if is_live else None,
        headline=row.headline if is_live else None,
        solved_case_hash=row.solved_case_hash,
        result_json=None,
    )
