"""When each unit may start and stop, counted in periods."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.assets.fleet import OutputLimits, column
from hedgewatt.inputs.case import Unit

_ROUNDING_H = 1e-9
# A state carried over from yesterday's schedule may miss the stop limit by that schedule's rounding.
_ROUNDING_MW = 5e-6


@dataclass(frozen=True, eq=False)
class Rules:
    """Fields are [unit, 1] unless they say otherwise. A unit that is not committable must always be on."""

    while_on: OutputLimits  # of a unit that is on all day; they hold the ramp into the first period
    start_mw: Floats  # the most in the first period on
    stop_mw: Floats  # the most in the last period before a stop
    up_periods: Ints
    down_periods: Ints
    began_on: Flags
    began_off: Flags  # where neither is true, the first period takes either state, and is no start or stop
    must_run: Flags  # [unit, period]; also the pattern of least output
    may_run: Flags  # [unit, period]

    @classmethod
    def of(cls, units: Sequence[Unit], period_hours: float, periods: int) -> "Rules":
        def in_periods(hours: Floats) -> Ints:
            return np.ceil((hours - _ROUNDING_H) / period_hours).clip(0, periods).astype(int)

        limits = OutputLimits.of(units, period_hours, np.ones((len(units), periods), bool))
        least_mw, most_mw = column(units, "p_min_mw"), column(units, "p_max_mw")
        committable = column(units, "committable") > 0
        state = column(units, "initially_on")  # NaN where it is unknown
        began_on, began_off = committable & (state == 1), committable & (state == 0)
        held_h = np.nan_to_num(abs(column(units, "initial_status_h")), nan=np.inf)
        up_h, down_h = column(units, "min_up_h"), column(units, "min_down_h")
        period = np.arange(periods)
        stop_mw = np.maximum(least_mw, limits.step_down_mw)
        falls_mw = np.column_stack([np.zeros(len(units)), limits.step_down_mw * period[1:]])
        is_too_high = column(units, "initial_mw") - falls_mw > stop_mw + _ROUNDING_MW
        return cls(
            while_on=limits,
            start_mw=limits.step_up_mw.clip(least_mw, most_mw),
            stop_mw=np.minimum(stop_mw, most_mw),
            up_periods=np.maximum(in_periods(up_h * committable), 1),
            down_periods=np.maximum(in_periods(down_h * committable), 1),
            began_on=began_on,
            began_off=began_off,
            must_run=~committable | (began_on & ((period < in_periods(up_h - held_h)) | is_too_high)),
            may_run=~(began_off & (period < in_periods(down_h - held_h))),
        )

    @property
    def is_free(self) -> Flags:
        """[unit, period]: the decisions that are open."""
        return self.may_run & ~self.must_run

    def rounded(self, on: Floats, stops: Floats) -> Flags:
        """A pattern near a fractional one, which keeps the minimum times as that one does.

        The minimum times only compare running totals of starts and of stops. Rounding both totals by one
        rule keeps every such comparison.
        """
        stopped = stops.cumsum(axis=1)
        # Solutions are often simple fractions, which must not fall on the threshold.
        shift = np.sqrt(0.24)
        return np.floor(stopped + on + shift) > np.floor(stopped + shift)
