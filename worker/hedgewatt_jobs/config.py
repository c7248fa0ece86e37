"""The service's settings. Each can be given as HEDGEWATT_<NAME> in the environment."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from hedgewatt.errors import InputError

_PREFIX = "HEDGEWATT_"
# A socket's path holds 104 bytes on macOS, and has to pass through a URL unchanged.
_USABLE_SOCKET_PATH = re.compile(r"[A-Za-z0-9_./-]{1,100}")
_WHOLE_RANGES = {
    "port": (1, 65_535),
    "concurrency": (1, 256),
    "max_request_mb": (1, 900),
    "max_queued_jobs": (1, 1_000_000),
    "job_time_limit_s": (1, 30 * 86_400),
    "read_time_limit_s": (1, 86_400),
    "read_memory_limit_mb": (64, 2**20),
    "keep_runs_days": (1, 36_500),
}
_URL_STARTS = {
    "broker_url": ("redis://", "rediss://", "redis+socket://"),
    "database_url": ("postgresql://", "postgres://", "postgresql+psycopg://", "sqlite:///"),
}


def _default_data_dir() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "hedgewatt"


def _default_concurrency() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, 4)


@dataclass(frozen=True, kw_only=True)
class Config:
    host: str = "127.0.0.1"
    port: int = 8000
    data_dir: Path = field(default_factory=_default_data_dir)
    broker_url: str | None = field(default=None, repr=False)  # None: a private broker
    database_url: str | None = field(default=None, repr=False)  # None: SQLite in `data_dir`
    concurrency: int = field(default_factory=_default_concurrency)  # processes in each lane of a worker
    max_request_mb: int = 200
    max_queued_jobs: int = 100  # of each user, in each lane
    job_time_limit_s: int = 4 * 3600
    read_time_limit_s: int = 600  # for one upload
    read_memory_limit_mb: int = 8192
    keep_runs_days: int | None = None  # None: for ever

    def __post_init__(self) -> None:
        object.__setattr__(self, "data_dir", Path(self.data_dir).expanduser().resolve())
        for name, (low, high) in _WHOLE_RANGES.items():
            value = getattr(self, name)
            if value is not None and not (isinstance(value, int) and low <= value <= high):
                raise _wrong(name, f"is {value!r}, but must be a whole number from {low} to {high:,}")
        for name, starts in _URL_STARTS.items():
            url = getattr(self, name)
            if url is not None and not url.startswith(starts):
                raise _wrong(name, f"must start with one of {', '.join(starts)}")
            if url is not None and not _is_well_formed(url):
                raise _wrong(name, "has no valid host and port. Percent-encode any @ / : ? # in its password")

    @classmethod
    def from_env(cls, environ: Mapping[str, str] = os.environ, **flags: Any) -> "Config":
        """A flag that is not None wins over the environment, where an empty value counts as unset."""
        values: dict[str, Any] = {}
        for item in fields(cls):
            text = environ.get(_PREFIX + item.name.upper(), "").strip()
            if text:
                values[item.name] = int(text) if item.name in _WHOLE_RANGES and text.isdecimal() else text
        return cls(**values | {name: value for name, value in flags.items() if value is not None})

    def to_env(self) -> dict[str, str]:
        """The variables that give a child process these same settings."""
        return {_PREFIX + item.name.upper(): str(getattr(self, item.name) or "") for item in fields(self)}

    @property
    def broker_socket(self) -> Path:
        """Where the private broker listens: in the data folder, unless that path cannot name a socket."""
        beside_data = self.data_dir / "broker.sock"
        if _USABLE_SOCKET_PATH.fullmatch(str(beside_data)):
            return beside_data
        digest = hashlib.sha256(os.fsencode(self.data_dir)).hexdigest()[:16]
        return Path("/tmp") / f"hedgewatt-{os.getuid()}-{digest}" / "broker.sock"

    @property
    def broker_url_used(self) -> str:
        return self.broker_url or f"redis+socket://{self.broker_socket}"


def _is_well_formed(url: str) -> bool:
    try:
        return urlsplit(url).port != 0
    except ValueError:
        return False


def _wrong(name: str, problem: str) -> InputError:
    return InputError(f"The setting {name} ({_PREFIX}{name.upper()}) {problem}.", setting=name)
