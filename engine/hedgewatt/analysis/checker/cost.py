"""The exact cost of a schedule."""

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.inputs.case import Case, Unit


def schedule_cost(case: Case, output_mw: Floats, is_on: Flags, period_hours: float) -> float:
    """Running and start costs over the horizon. Both arrays are [unit, period]."""
    rows = zip(case.units, np.asarray(output_mw, dtype=float), np.asarray(is_on, dtype=bool), strict=True)
    return sum(
        period_hours * float(hourly_cost(unit, output[on]).sum()) + unit.start_cost * _starts(unit, on)
        for unit, output, on in rows
    )


def hourly_cost(unit: Unit, output_mw: Floats) -> Floats:
    """What an hour at each of these outputs costs while the unit is on."""
    cost = unit.cost_fixed + (unit.cost_linear + unit.cost_quadratic * output_mw) * output_mw
    if not unit.cost_points:
        return cost
    points_mw, costs = np.array(unit.cost_points, dtype=float).T
    slopes = np.diff(costs) / np.diff(points_mw)
    piece = np.searchsorted(points_mw[1:-1], output_mw)
    return np.asarray(cost + costs[piece] + slopes[piece] * (output_mw - points_mw[piece]))


def _starts(unit: Unit, is_on: Flags) -> int:
    if not unit.committable:
        return 0
    return int((is_on[1:] & ~is_on[:-1]).sum()) + int(unit.initially_on is False and is_on[0])
