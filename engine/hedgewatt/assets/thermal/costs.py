"""The cost of running, with fuel and carbon: exact, or by the tangents (10) of Yang et al. (2022)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.assets.output import OutputLimits
from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Points, Unit
from hedgewatt.inputs.day import DayInputs
from hedgewatt.solvers.linear import Linear
from hedgewatt.solvers.program import Program


@dataclass(frozen=True, eq=False)
class RunningCost:
    """An hour at P MW costs `quadratic P^2 + max(intercepts + slopes P)`."""

    quadratic: Floats  # [unit, 1]
    intercepts: Floats  # [piece, unit, 1]; a unit with fewer pieces repeats its last
    slopes: Floats
    is_piece: Flags  # false for those repeats

    @classmethod
    def of(cls, units: Sequence[Unit], day: DayInputs, segments: int) -> "RunningCost":
        curves = [_pieces(unit, day, segments) for unit in units]
        counts = np.array([len(pieces) for pieces in curves])
        most = counts.max(initial=1)
        padded = np.array([pieces + pieces[-1:] * (most - len(pieces)) for pieces in curves]).reshape(
            -1, most, 2
        )
        intercepts, slopes = padded.T[..., None]
        quadratic = np.array([0.0 if segments else unit.cost_quadratic for unit in units])[:, None]
        return cls(quadratic, intercepts, slopes, (np.arange(most)[:, None] < counts)[..., None])

    def hourly(self, output_mw: Floats, rows: slice = np.s_[:]) -> Floats:
        straight = np.max(self.intercepts[:, rows] + self.slopes[:, rows] * output_mw, axis=0)
        return np.asarray(straight + self.quadratic[rows] * output_mw**2)

    def add_to(
        self, program: Program, output: Linear, on: Linear, limits: OutputLimits, hours: float
    ) -> None:
        """All but the quadratic part. Scaled by `on`, each piece is zero for a unit that is off."""
        is_kinked = self.is_piece[1:].any(axis=0)
        program.minimise(hours * ~is_kinked * (self.intercepts[0] * on + self.slopes[0] * output))
        if not is_kinked.any():
            return
        # Measured in MW at the steepest slope, the cost has the size of the other variables.
        steepest = abs(self.slopes).max(axis=0)
        scale = np.where(steepest > 0, steepest, 1.0)
        at_low = np.max(self.intercepts + self.slopes * limits.low_mw, axis=0) / scale
        reach = limits.high_mw - limits.low_mw + 1
        has_cost = is_kinked & (np.ones(reach.shape, bool) if on.terms else on.constant > 0)
        low, high = (
            (-np.inf, np.inf) if on.terms else ((at_low - reach)[has_cost], (at_low + reach)[has_cost])
        )
        hourly = program.variables_at(has_cost, low=low, high=high)
        program.minimise(hours * scale * hourly)
        pieces = (self.intercepts * on + self.slopes * output) / scale
        program.require(None, pieces <= hourly, has_cost & self.is_piece)


def fuel_price(unit: Unit, day: DayInputs, has_curve: bool) -> float:
    price = day.fuel_price.get(unit.name, 0.0)
    if price < 0 and has_curve:
        raise InputError(
            f"The fuel of unit {unit.name!r} has a negative price, {price:g}, at which its curve of fuel use "
            "makes the cost concave. Give it a price of 0, or a single heat rate and start fuel.",
            setting="fuel",
            unit=unit.name,
        )
    return price


def _pieces(unit: Unit, day: DayInputs, segments: int) -> list[tuple[float, float]]:
    price = fuel_price(unit, day, has_curve=len(unit.fuel_points) > 2)
    fuel_per_mwh = 1 / unit.efficiency if unit.efficiency else unit.heat_rate or 0.0
    fixed = unit.cost_fixed + price * unit.no_load_fuel
    linear = unit.cost_linear + price * fuel_per_mwh + day.co2_price * unit.co2_t_per_mwh
    pieces = [(fixed, linear)]
    if unit.cost_points or unit.fuel_points:
        mw = np.unique([point[0] for point in unit.cost_points + unit.fuel_points])
        cost = _along(unit.cost_points, mw) + price * _along(unit.fuel_points, mw)
        rises = np.diff(cost) / np.diff(mw)
        pieces = list(zip(fixed + cost[:-1] - rises * mw[:-1], linear + rises, strict=True))
    if not (segments and unit.cost_quadratic):
        return pieces
    touching_mw, quadratic = (
        np.linspace(unit.p_min_mw, unit.p_max_mw, segments, endpoint=False),
        unit.cost_quadratic,
    )
    return [
        (intercept - quadratic * mw**2, slope + 2 * quadratic * mw)
        for intercept, slope in pieces
        for mw in np.unique(touching_mw).tolist()
    ]


def _along(points: Points, at_mw: Floats) -> Floats:
    """A convex curve's values. Its end pieces continue past its ends."""
    if not points:
        return np.zeros_like(at_mw)
    mw, values = np.array(points, float).T
    return np.asarray(
        np.max(values[:-1] + np.diff(values) / np.diff(mw) * (at_mw[:, None] - mw[:-1]), axis=1)
    )
