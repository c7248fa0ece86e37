"""What the store knows about jobs and runs."""

import datetime
import hashlib
import json
from dataclasses import dataclass, field
from typing import Literal

from hedgewatt.aliases import Json
from hedgewatt.version import __version__
from hedgewatt_jobs.fingerprint import ENGINE_FINGERPRINT
from hedgewatt_jobs.lanes import Kind

Status = Literal["queued", "running", "done", "failed", "cancelled"]
UNFINISHED = ("queued", "running")


@dataclass(frozen=True, kw_only=True)
class JobSpec:
    """All that decides a job's result."""

    kind: Kind
    case_hash: str
    prices_hash: str
    forecast_hash: str | None = None
    settings: Json
    options: Json = field(default_factory=dict)  # what only a frontier or a backtest takes
    version: str = __version__

    @property
    def identity(self) -> str:
        # Reading every number as a float makes 1 and 1.0 the same request.
        values = json.loads(json.dumps([vars(self), ENGINE_FINGERPRINT]), parse_int=float)
        return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Who asked, and for which uploads."""

    case_id: str
    prices_id: str
    forecast_id: str | None = None
    requested_by: str | None = None  # None where the server asks for no sign-in


@dataclass(frozen=True, kw_only=True)
class Run:
    """One person's request, with the state of the job that answers it."""

    id: str
    job_id: str
    name: str | None
    created_at: datetime.datetime
    origin: Origin
    spec: JobSpec
    status: Status
    progress: float
    progress_message: str
    progress_detail: Json | None
    error: Json | None  # code, message, and whatever else the error carries
    headline: Json | None  # the few figures that a list of runs shows
    result_json: bytes | None = field(repr=False)  # None until done, and in lists

    @property
    def is_finished(self) -> bool:
        return self.status not in UNFINISHED

    @property
    def result(self) -> Json | None:
        return None if self.result_json is None else json.loads(self.result_json)
