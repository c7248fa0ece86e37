"""A schedule as a solver returns it: not yet checked or valued."""

from dataclasses import dataclass

from hedgewatt.aliases import Flags, Floats, Json
from hedgewatt.notices import Notice


@dataclass(frozen=True, kw_only=True, eq=False)
class Optimum:
    output_mw: Floats
    is_on: Flags
    served_mw: Floats | None  # [bus, period]: shows that the lines can carry the schedule
    bound: float  # no schedule has a higher objective
    allowed_gap: float = 1e-6  # a wider gap is a failure
    rounds: tuple[Json, ...] = ()
    notices: tuple[Notice, ...] = ()
