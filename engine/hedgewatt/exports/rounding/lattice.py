"""The units' limits, counted in whole steps of the market's precision."""

from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Case, Unit

# A limit this near a step is on it. It is a tenth of the checker's tolerance.
_SLACK_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Lattice:
    """Arrays are [unit, period], in steps. `rise` and `fall` limit the change into a period."""

    lowest: Floats
    highest: Floats
    rise: Floats
    fall: Floats

    def follow(self, wanted: Floats) -> Floats:
        """Whole steps that obey limits and ramps, each as near to `wanted` as the one before allows."""
        steps = np.clip(wanted, self.lowest, self.highest)
        for period in range(1, steps.shape[1]):
            before = steps[:, period - 1]
            reach = before - self.fall[:, period], before + self.rise[:, period]
            steps[:, period] = np.clip(steps[:, period], *reach)
        return steps

    def between(self, steps: Floats, period: int) -> "Lattice":
        """The room in one period while its neighbours stay at `steps`."""
        lowest, highest = self.lowest[:, period], self.highest[:, period]
        if period > 0:
            lowest = np.maximum(lowest, steps[:, period - 1] - self.fall[:, period])
            highest = np.minimum(highest, steps[:, period - 1] + self.rise[:, period])
        if period + 1 < steps.shape[1]:
            lowest = np.maximum(lowest, steps[:, period + 1] - self.rise[:, period + 1])
            highest = np.minimum(highest, steps[:, period + 1] + self.fall[:, period + 1])
        return Lattice(lowest[:, None], highest[:, None], self.rise[:, [period]], self.fall[:, [period]])


def steps_within(limit_mw: Floats | float, precision_mw: float) -> Floats:
    return np.floor((np.asarray(limit_mw) + _SLACK_MW) / precision_mw)


def unit_lattice(case: Case, is_on: Flags, period_hours: float, precision_mw: float) -> Lattice:
    """Each unit's range, narrowed so that every point of it can be continued to the day's end."""
    limits = [_limits_mw(unit, on, period_hours) for unit, on in zip(case.units, is_on, strict=True)]
    low_mw, high_mw, rise_mw, fall_mw = np.stack(limits, axis=1)
    lowest, highest = -steps_within(-low_mw, precision_mw), steps_within(high_mw, precision_mw)
    rise, fall = steps_within(rise_mw, precision_mw), steps_within(fall_mw, precision_mw)
    for period in reversed(range(is_on.shape[1])):
        for unit in np.flatnonzero(lowest[:, period] > highest[:, period]):
            raise InputError(
                f"No multiple of {precision_mw:g} MW obeys the limits and ramps of unit "
                f"{case.units[unit].name} in period {period + 1}. Choose a finer precision, or round "
                "the unit's limits and ramps to the market's and solve again.",
                setting="precision_mw",
            )
        if period:
            lowest[:, period - 1] = np.maximum(lowest[:, period - 1], lowest[:, period] - rise[:, period])
            highest[:, period - 1] = np.minimum(highest[:, period - 1], highest[:, period] + fall[:, period])
    return Lattice(lowest, highest, rise, fall)


def ceilings_mw(unit: Unit, is_on: Flags, period_hours: float) -> Floats:
    """The most that the unit can make in each period, given its states and its initial output."""
    return np.asarray(_limits_mw(unit, is_on, period_hours)[1])


def _limits_mw(unit: Unit, is_on: Flags, period_hours: float) -> Floats:
    up_mw, down_mw = unit.ramp_up_mw_per_h * period_hours, unit.ramp_down_mw_per_h * period_hours
    on_before = is_on[0] if unit.initially_on is None or not unit.committable else unit.initially_on
    was_on, stays_on = np.r_[on_before, is_on[:-1]], np.r_[is_on[1:], True]
    low_mw, high_mw = np.where(is_on, unit.p_min_mw, 0.0), np.where(is_on, unit.p_max_mw, 0.0)
    high_mw = np.where(was_on, high_mw, np.minimum(high_mw, max(unit.p_min_mw, up_mw)))
    high_mw = np.where(stays_on, high_mw, np.minimum(high_mw, max(unit.p_min_mw, down_mw)))
    ramping = was_on & is_on
    if ramping[0] and unit.initial_mw is not None:
        low_mw[0] = max(low_mw[0], unit.initial_mw - down_mw)
        high_mw[0] = min(high_mw[0], unit.initial_mw + up_mw)
    return np.array([low_mw, high_mw, np.where(ramping, up_mw, np.inf), np.where(ramping, down_mw, np.inf)])
