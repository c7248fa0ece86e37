"""Figures for monitoring. They are kept in the store, so any server reports the work of all workers."""

from dataclasses import dataclass
from functools import cache

import sqlalchemy as sa

from hedgewatt_jobs.store.database import Database, upsert
from hedgewatt_jobs.store.records import UNFINISHED
from hedgewatt_jobs.store.schema import job_totals, jobs, now

BUCKETS_S = ("0.025", "0.1", "0.25", "1.0", "2.5", "10.0", "60.0", "300.0", "1800.0", "+Inf")


@dataclass(frozen=True)
class Backlog:
    lane: str
    status: str
    jobs: int
    oldest_s: float


@dataclass(frozen=True)
class Total:
    kind: str
    outcome: str
    within_s: str
    jobs: int
    seconds: float


def count_ending(connection: sa.Connection, kind: str, outcome: str, seconds: float) -> None:
    within_s = next(end for end in BUCKETS_S if seconds <= float(end))
    row = {"kind": kind, "outcome": outcome, "within_s": within_s, "jobs": 1, "seconds": seconds}
    connection.execute(_adding(connection.dialect.name), row)


@cache
def _adding(dialect: str) -> sa.Insert:
    insert = upsert(dialect, job_totals)
    sums = {name: job_totals.c[name] + insert.excluded[name] for name in ("jobs", "seconds")}
    return insert.on_conflict_do_update(index_elements=job_totals.primary_key, set_=sums)


def read_figures(database: Database) -> tuple[list[Backlog], list[Total]]:
    groups = jobs.c["lane", "status"]
    query = sa.select(*groups, sa.func.count(), sa.func.min(jobs.c.created_at))
    with database.reading() as connection:
        unfinished = connection.execute(query.where(jobs.c.status.in_(UNFINISHED)).group_by(*groups)).all()
        totals = [Total(**row._asdict()) for row in connection.execute(job_totals.select())]
    return [Backlog(*row[:3], oldest_s=(now() - row[3]).total_seconds()) for row in unfinished], totals
