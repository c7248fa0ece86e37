"""What the store knows about jobs and runs."""

import datetime
import hashlib
import json
from dataclasses import dataclass, field, fields
from typing import Literal, TypeVar

import sqlalchemy as sa

from hedgewatt.aliases import Json
from hedgewatt.version import __version__
from hedgewatt_jobs.fingerprint import ENGINE_FINGERPRINT
from hedgewatt_jobs.lanes import Kind

Status = Literal["queued", "running", "done", "failed", "cancelled"]
UNFINISHED: tuple[Status, ...] = ("queued", "running")


@dataclass(frozen=True, kw_only=True)
class JobSpec:
    """All that decides a job's result."""

    kind: Kind
    input_hashes: dict[str, str]  # by role, such as "case" or "fuel:gas"
    fuel_prices: Json = field(default_factory=dict)  # those that were typed, and so have no hash
    settings: Json
    options: Json = field(default_factory=dict)  # what only this kind of job takes
    version: str = __version__

    @property
    def identity(self) -> str:
        # Reading every number as a float makes 1 and 1.0 the same request.
        values = json.loads(json.dumps([vars(self), ENGINE_FINGERPRINT]), parse_int=float)
        return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Who asked, and for which uploads."""

    input_ids: dict[str, str]  # by role
    requested_by: str | None = None  # None where the server asks for no sign-in


@dataclass(frozen=True, kw_only=True)
class Run:
    """One person's request, with the state of the job that answers it."""

    id: str
    job_id: str
    name: str | None
    created_at: datetime.datetime
    recomputed_at: datetime.datetime | None
    origin: Origin
    spec: JobSpec
    status: Status
    progress: float
    progress_message: str
    progress_detail: Json | None
    error: Json | None  # code, message, and whatever else the error carries
    headline: Json | None  # the few figures that a list of runs shows
    solved_case_hash: str | None
    result_json: bytes | None = field(repr=False)  # None until done, in lists, and if it is damaged

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def result(self) -> Json | None:
        return None if self.result_json is None else json.loads(self.result_json)


_Record = TypeVar("_Record", JobSpec, Origin)


def record_from(row: sa.Row, record: type[_Record]) -> _Record:
    values = row._mapping
    return record(**{item.name: values[item.name] for item in fields(record)})
