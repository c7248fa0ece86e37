"""What the routes answer."""

import datetime
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field

from hedgewatt.aliases import Json
from hedgewatt_jobs.lanes import Kind
from hedgewatt_jobs.store.records import Run, Status
from hedgewatt_jobs.store.uploads import Upload

# Left out of lists: they grow with the size of the input.
_LONG_FIELDS = ("units", "load_mw", "areas", "nodes", "left_out", "notes", "preview")


class ErrorInfo(BaseModel):
    model_config = ConfigDict(extra="allow")

    code: str
    message: str


class ErrorAnswer(BaseModel):
    detail: str = Field(description="The place, the cause and the cure, in plain words.")
    error: ErrorInfo


class UploadAnswer(BaseModel):
    """A case or prices. The other fields say what was understood."""

    model_config = ConfigDict(extra="allow")

    id: str
    name: str
    bundled: bool
    created_at: datetime.datetime | None
    created_by: str | None

    @classmethod
    def of(cls, upload: Upload, *, short: bool = False) -> Self:
        summary = {key: value for key, value in upload.summary.items() if not (short and key in _LONG_FIELDS)}
        return cls(**summary | {name: getattr(upload, name) for name in cls.model_fields})


class SortedUploadsAnswer(BaseModel):
    case: UploadAnswer | None = None
    prices: UploadAnswer | None = None


class RunAnswer(BaseModel):
    """A request for a solve, a frontier or a backtest, and how far it has come."""

    id: str
    kind: Kind
    status: Status
    progress: float = Field(description="From 0 to 1.")
    progress_message: str
    progress_detail: Json | None
    error: str | None
    error_info: ErrorInfo | None
    name: str | None
    case_id: str
    prices_id: str
    forecast_id: str | None
    settings: Json
    options: Json = Field(description="What a frontier or a backtest was asked beyond the settings.")
    requested_by: str | None
    input_hashes: dict[str, str | None]
    version: str
    created_at: datetime.datetime
    result: Json | None = Field(None, description="Once done: the object of the command line's --json.")

    @classmethod
    def of(cls, run: Run, **more: Any) -> Self:
        """Without the result."""
        spec = run.spec
        return cls(
            **vars(run)
            | vars(run.origin)
            | vars(spec)
            | more
            | {"error": run.error and run.error["message"]},
            error_info=ErrorInfo.model_validate(run.error) if run.error else None,
            input_hashes={"case": spec.case_hash, "prices": spec.prices_hash, "forecast": spec.forecast_hash},
        )


class ListedSolve(RunAnswer):
    """A solve with its headline figures in place of its result."""

    expected_profit: float | None = None
    worst_case_cvar: float | None = None
    currency: str | None = None


class RoundedAnswer(BaseModel):
    model_config = ConfigDict(extra="allow")

    precision_mw: float
    schedule: dict[str, list[float]]
    largest_change_mw: float
    notes: list[str]


class SettingsAnswer(BaseModel):
    """Each group gives, by name, a choice's help, default, choices, low, high and wanted."""

    settings: dict[str, Json]
    export: dict[str, Json]
    backtest: dict[str, Json]
    reading: dict[str, Json]
    columns: list[Json] = Field(description="The columns of a units table.")


class SessionAnswer(BaseModel):
    sign_in_required: bool
    user: str | None


class HealthAnswer(BaseModel):
    store: bool
    broker: bool
    worker: bool
