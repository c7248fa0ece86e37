"""What is kept and what may go. Every deletion of a run, and of what only it needed, passes through here."""

import datetime
from collections.abc import Collection

import sqlalchemy as sa

from hedgewatt_jobs.actors import Actor
from hedgewatt_jobs.errors import ConflictError
from hedgewatt_jobs.store import audit
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.records import UNFINISHED
from hedgewatt_jobs.store.schema import (
    BID_CONTENTS,
    bids,
    contents,
    jobs,
    now,
    runs,
    settlements,
    upload_files,
    uploads,
)

# Each condition on `runs` protects a run from deletion and pruning, and keeps its inputs stored.
_PROTECTIONS: dict[str, sa.ColumnElement[bool]] = {
    "it was submitted as a desk's bid": sa.exists().where(bids.c.run_id == runs.c.id),
    "it is saved under a name. Take the name off first": runs.c.name.is_not(None),
}
IS_PROTECTED = sa.or_(*_PROTECTIONS.values())

_RUNS_AT_ONCE = 200  # the write lock is given up between batches
_HAS_ENDED = jobs.c.status.not_in(UNFINISHED)


def mentions(by_role: sa.Column, key: str | sa.Column) -> sa.ColumnElement[bool]:
    """Ids and hashes are long and random, so finding one anywhere in the JSON is enough."""
    return sa.cast(by_role, sa.Text).contains(key)


def require_unprotected(connection: sa.Connection, run_id: str) -> None:
    for reason, protects in _PROTECTIONS.items():
        if connection.scalar(sa.select(runs.c.id).where(runs.c.id == run_id, protects)):
            raise ConflictError(f"This run cannot be deleted, because {reason}.")


def delete_runs(connection: sa.Connection, is_chosen: sa.ColumnElement[bool]) -> int:
    """A job goes with its last run. The runs must have ended or been cancelled."""
    job_ids = connection.scalars(runs.delete().where(is_chosen, ~IS_PROTECTED).returning(runs.c.job_id)).all()
    _delete_unused_jobs(connection, jobs.c.id.in_(job_ids))
    return len(job_ids)


def count_prunable(database: Database, age: datetime.timedelta) -> int:
    with database.reading() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(_prunable(age).subquery())) or 0


def prune(database: Database, age: datetime.timedelta, actor: Actor) -> int:
    """Delete the runs that have ended, are older than `age` and are not protected. Return their number."""
    pruned, batch = 0, _RUNS_AT_ONCE
    while batch == _RUNS_AT_ONCE:
        with database.writing() as connection:
            run_ids = connection.scalars(_prunable(age).limit(_RUNS_AT_ONCE)).all()
            if batch := delete_runs(connection, runs.c.id.in_(run_ids)):
                audit.record(connection, actor, "runs pruned", runs=batch, older_than_days=age.days)
        pruned += batch
    with database.writing() as connection:
        _delete_unused_jobs(connection, jobs.c.created_at < now() - age)
    return pruned


def drop_unused_contents(connection: sa.Connection, hashes: Collection[str]) -> None:
    """Delete those of `hashes` that no upload, result, bid, unfinished job or protected run needs."""
    own = contents.c.hash
    is_input = mentions(jobs.c.input_hashes, own)
    connection.execute(
        contents.delete().where(
            own.in_(hashes),
            ~sa.exists().where(uploads.c.content_hash == own),
            ~sa.exists().where(upload_files.c.content_hash == own),
            ~sa.exists().where(own.in_(BID_CONTENTS)),
            ~sa.exists().where(jobs.c.solved_case_hash == own),
            ~sa.exists().where(jobs.c.status.in_(UNFINISHED), is_input),
            ~sa.exists().where(jobs.c.id.in_(sa.select(runs.c.job_id).where(IS_PROTECTED)), is_input),
        )
    )


def _prunable(age: datetime.timedelta) -> sa.Select:
    has_ended = sa.or_(_HAS_ENDED, runs.c.cancelled_at.is_not(None))
    return sa.select(runs.c.id).join(jobs).where(runs.c.created_at < now() - age, has_ended, ~IS_PROTECTED)


def _delete_unused_jobs(connection: sa.Connection, is_chosen: sa.ColumnElement[bool]) -> None:
    needs = (sa.exists().where(each == jobs.c.id) for each in (runs.c.job_id, settlements.c.foresight_job_id))
    unused = jobs.delete().where(is_chosen, _HAS_ENDED, ~sa.or_(*needs))
    deleted = connection.execute(unused.returning(jobs.c.solved_case_hash, jobs.c.input_hashes))
    hashes = {each for solved, inputs in deleted for each in (solved, *inputs.values()) if each}
    drop_unused_contents(connection, hashes)
