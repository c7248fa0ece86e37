"""Unit limits and ramps, (7)-(9) of Yang et al. (2022), and costs, for a given on/off pattern."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.assets.costs import FleetCost
from hedgewatt.inputs.case import Unit
from hedgewatt.solvers.program import Program, rows_like


@dataclass(frozen=True, eq=False)
class OutputLimits:
    is_on: Flags  # [unit, period]
    low_mw: Floats
    high_mw: Floats
    step_up_mw: Floats  # [unit, 1], between two periods that are both on
    step_down_mw: Floats

    @classmethod
    def of(cls, units: Sequence[Unit], period_hours: float, is_on: Flags) -> "OutputLimits":
        least, most = column(units, "p_min_mw"), column(units, "p_max_mw")
        up = period_hours * column(units, "ramp_up_mw_per_h")
        down = period_hours * column(units, "ramp_down_mw_per_h")
        low, high = least * is_on, most * is_on
        began_off = np.array([unit.committable and unit.initially_on is False for unit in units])
        just_started = np.column_stack([began_off, ~is_on[:, :-1]])
        about_to_stop = np.column_stack([~is_on[:, 1:], np.zeros(len(units), bool)])
        high = np.where(just_started, np.minimum(high, np.maximum(least, up)), high)
        high = np.where(about_to_stop, np.minimum(high, np.maximum(least, down)), high)
        for row, unit in enumerate(units):
            if unit.initial_mw is not None and is_on[row, 0] and not began_off[row]:
                low[row, 0] = max(low[row, 0], unit.initial_mw - down[row, 0])
                high[row, 0] = min(high[row, 0], unit.initial_mw + up[row, 0])
        # Bounds that cross by a rounding error are one value.
        return cls(is_on, np.where(abs(low - high) < 1e-6, high, low), high, up, down)

    def lowest_path_mw(self) -> Floats:
        """The least that each unit can produce in each period; all units can do so at once."""
        path = self.low_mw.copy()
        for period in range(1, path.shape[1]):
            ramped = np.maximum(path[:, period], path[:, period - 1] - self.step_down_mw[:, 0])
            path[:, period] = np.where(self.is_on[:, period], ramped, 0)
        return path


def column(units: Sequence[Unit], field: str) -> Floats:
    return np.array([getattr(unit, field) for unit in units], float)[:, None]


def add_output(program: Program, limits: OutputLimits) -> Ints:
    """The variables `output[unit, period]`, in MW."""
    low, high = limits.low_mw, limits.high_mw
    output = program.variables(*low.shape, low=low, high=high)
    stays_on = limits.is_on[:, 1:] & limits.is_on[:, :-1]
    later, earlier = np.s_[:, 1:], np.s_[:, :-1]
    for larger, smaller, step in ((later, earlier, limits.step_up_mw), (earlier, later, limits.step_down_mw)):
        can_bind = stays_on & (high[larger] - low[smaller] > step)
        steps = np.broadcast_to(step, can_bind.shape)[can_bind]
        rows = rows_like(steps)
        program.at_most(steps, (rows, output[larger][can_bind], 1.0), (rows, output[smaller][can_bind], -1.0))
    return output


def add_costs(program: Program, output: Ints, cost: FleetCost, limits: OutputLimits) -> None:
    hours, is_straight = cost.period_hours, ~cost.is_piecewise[:, None]
    program.add_cost(output, hours * cost.first_slope * is_straight, hours * cost.quadratic)
    program.constant += hours * float((cost.first_intercept * is_straight * limits.is_on).sum())
    program.constant += cost.of_starts(limits.is_on)
    for row in np.flatnonzero(cost.is_piecewise):
        curve, on = cost.curves[row], limits.is_on[row]
        # Measured in MW at the steepest slope, the cost has the size of the other variables.
        scale = float(abs(curve.slopes).max()) or 1.0
        at_low = curve.piecewise_part(limits.low_mw[row, on]) / scale
        reach = (limits.high_mw - limits.low_mw)[row, on] + 1
        hourly = program.variables(len(at_low), low=at_low - reach, high=at_low + reach)
        program.add_cost(hourly, hours * scale)
        bounds = np.repeat(-curve.intercepts[:, None] / scale, len(hourly), axis=1)
        rows = rows_like(bounds)
        program.at_most(bounds, (rows, output[row, on], curve.slopes[:, None] / scale), (rows, hourly, -1.0))
