"""Production cost: the exact curve (2), or the tangents (10) of Yang et al. (2022)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.inputs.case import Unit


@dataclass(frozen=True, eq=False)
class CostCurve:
    """An hour at P MW costs `quadratic P^2 + max(intercepts + slopes P)`."""

    quadratic: float
    intercepts: Floats
    slopes: Floats

    @classmethod
    def of(cls, unit: Unit, segments: int) -> "CostCurve":
        intercepts, slopes = np.array([unit.cost_fixed], float), np.array([unit.cost_linear], float)
        if unit.cost_points:
            mw, cost = np.array(unit.cost_points, float).T
            rises = np.diff(cost) / np.diff(mw)
            intercepts, slopes = intercepts + cost[:-1] - rises * mw[:-1], slopes + rises
        if not (segments and unit.cost_quadratic):
            return cls(unit.cost_quadratic, intercepts, slopes)
        touching_mw = np.unique(np.linspace(unit.p_min_mw, unit.p_max_mw, segments, endpoint=False))
        return cls(
            0.0,
            np.add.outer(intercepts, -unit.cost_quadratic * touching_mw**2).ravel(),
            np.add.outer(slopes, 2 * unit.cost_quadratic * touching_mw).ravel(),
        )

    def piecewise_part(self, mw: Floats) -> Floats:
        return np.max(self.intercepts + self.slopes * mw[..., None], axis=-1)


class FleetCost:
    """What the models take a schedule to cost."""

    def __init__(self, units: Sequence[Unit], period_hours: float, segments: int) -> None:
        self.period_hours = period_hours
        self.curves = [CostCurve.of(unit, segments) for unit in units]
        self.quadratic = np.array([curve.quadratic for curve in self.curves])[:, None]
        self.first_intercept = np.array([curve.intercepts[0] for curve in self.curves])[:, None]
        self.first_slope = np.array([curve.slopes[0] for curve in self.curves])[:, None]
        self.is_piecewise = np.array([len(curve.slopes) > 1 for curve in self.curves])
        self._start_cost = np.array([unit.start_cost * unit.committable for unit in units])
        self._initially_off = np.array([unit.initially_on is False for unit in units])

    def of_starts(self, is_on: Flags) -> float:
        was_off = np.column_stack([self._initially_off, ~is_on[:, :-1]])
        return float(self._start_cost @ (is_on & was_off).sum(axis=1))

    def total(self, output_mw: Floats, is_on: Flags) -> float:
        hourly = self.first_intercept + self.first_slope * output_mw
        for row in np.flatnonzero(self.is_piecewise):
            hourly[row] = self.curves[row].piecewise_part(output_mw[row])
        hourly += self.quadratic * output_mw**2
        return float(self.period_hours * hourly[is_on].sum()) + self.of_starts(is_on)
