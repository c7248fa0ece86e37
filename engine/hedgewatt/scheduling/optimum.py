"""A schedule as a solver returns it: not yet checked or valued."""

from dataclasses import dataclass

import numpy as np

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
    band_mw: tuple[Floats, ...] = ()  # the low and the high end, where the problem is a band's

    @property
    def levels_mw(self) -> Floats:
        return np.array([self.output_mw, *self.band_mw])
