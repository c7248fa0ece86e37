"""Everything a user can choose about a solve, checked once."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any, Literal, get_args
from zoneinfo import ZoneInfo

from hedgewatt.aliases import Json
from hedgewatt.errors import InputError

Method = Literal["dro", "app1", "app2", "app2-admm", "sdp", "ro", "box", "neutral"]
Calibration = Literal["bootstrap", "delage-ye", "manual"]
Centre = Literal["history", "forecast"]

_CHOICES = {
    "method": get_args(Method),
    "calibration": get_args(Calibration),
    "centre": get_args(Centre),
    "period_minutes": (5, 10, 15, 20, 30, 60),
}
_NUMBER_RANGES = {
    "risk_weight": (0, 1),
    "gamma1": (0, 1e6),
    "gamma2": (1e-6, 1e6),
    "time_limit_s": (0.001, 86_400),
    "commitment_gap": (0, 0.5),
}
_WHOLE_RANGES = {
    "parts": (1, 1000),
    "segments": (0, 100),
    "window": (2, 100_000),
    "assumed_samples": (2, 10**15),
}


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The method, the attitude to risk, and which prices stand for the delivery day."""

    method: Method = "dro"
    beta: float = 0.9
    delta: float = 0.2
    risk_weight: float = 1.0
    calibration: Calibration | None = None  # manual where gammas are given, else bootstrap
    gamma1: float | None = None
    gamma2: float | None = None
    assumed_samples: int | None = None
    parts: int | None = None
    segments: int = 0
    window: int | None = None  # days; all of them for a solve
    like_days: bool = False
    centre: Centre = "history"
    date: datetime.date | None = None  # the day after the history ends
    timezone: str | None = None
    period_minutes: int | None = None
    node: str | None = None  # for every unit that `unit_nodes` does not name
    unit_nodes: Mapping[str, str] = field(default_factory=dict)
    time_limit_s: float = 600.0
    commitment_gap: float = 0.001

    def __post_init__(self) -> None:
        self._check_values()
        self._check_calibration()
        self._check_calendar()

    @property
    def calibration_used(self) -> Calibration:
        return self.calibration or ("bootstrap" if self.gamma1 is None else "manual")

    def to_json(self) -> Json:
        values = {item.name: getattr(self, item.name) for item in fields(self)}
        return values | {"date": self.date and self.date.isoformat(), "unit_nodes": dict(self.unit_nodes)}

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> "Settings":
        """Build settings from JSON values. A null stands for the default."""
        known = [item.name for item in fields(cls)]
        for name in values:
            if name not in known:
                raise InputError(f"There is no setting {name!r}. Use {', '.join(known)}.", setting=name)
        given = {name: value for name, value in values.items() if value is not None}
        if isinstance(given.get("date"), str):
            given["date"] = parse_date(given["date"], "date")
        return cls(**given)

    def _check_values(self) -> None:
        for item in fields(self):
            name, value = item.name, getattr(self, item.name)
            if value is None and item.default is None:
                continue
            if name in ("beta", "delta") and not (_is_number(value) and 0 < value < 1):
                raise _wrong(name, value, f"a number strictly between 0 and 1, such as {item.default}")
            if name in _CHOICES and value not in _CHOICES[name]:
                raise _wrong(name, value, "one of " + ", ".join(map(str, _CHOICES[name])))
            if name in _NUMBER_RANGES:
                low, high = _NUMBER_RANGES[name]
                if not (_is_number(value) and low <= value <= high):
                    raise _wrong(name, value, f"a number from {low:g} to {high:g}")
            if name in _WHOLE_RANGES:
                low, high = _WHOLE_RANGES[name]
                if not (isinstance(value, Integral) and _is_number(value) and low <= int(value) <= high):
                    raise _wrong(name, value, f"a whole number from {low} to {high:,}")

    def _check_calibration(self) -> None:
        given = [name for name in ("gamma1", "gamma2") if getattr(self, name) is not None]
        if given and self.calibration not in (None, "manual"):
            raise InputError(
                f"The {self.calibration} calibration computes {given[0]} itself. "
                "Leave the gammas out, or choose the manual calibration.",
                setting="calibration",
            )
        if (given or self.calibration == "manual") and len(given) < 2:
            raise InputError(
                "The manual calibration needs both gamma1 and gamma2. Give both, for example 0.05 and 1.2.",
                setting="gamma2" if "gamma1" in given else "gamma1",
            )
        if self.assumed_samples is not None and self.calibration != "delage-ye":
            raise InputError(
                "assumed_samples applies to the delage-ye calibration only. Choose that, or leave it out.",
                setting="assumed_samples",
            )

    def _check_calendar(self) -> None:
        if self.date is not None and not (type(self.date) is datetime.date and 1900 <= self.date.year < 2200):
            raise _wrong("date", self.date, "a calendar date from 1900 to 2199")
        check_timezone(self.timezone)


def check_timezone(name: str | None) -> None:
    if name is not None:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError, TypeError):
            raise _wrong("timezone", name, "a zone name such as America/New_York") from None


def parse_date(text: str, setting: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise _wrong(setting, text, "a date written as YYYY-MM-DD") from None


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)  # NaN and infinity fail every range


def _wrong(name: str, value: object, wanted: str) -> InputError:
    return InputError(f"{name} is {value!r}, but must be {wanted}.", setting=name)
