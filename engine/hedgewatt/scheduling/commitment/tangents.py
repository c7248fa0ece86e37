"""Quadratic costs from below, by tangents that are added where they are needed."""

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.assets.asset import Operation
from hedgewatt.assets.thermal import ThermalUnits
from hedgewatt.scheduling.problem import Problem
from hedgewatt.solvers.linear import Linear
from hedgewatt.solvers.program import Program


class Tangents:
    """The outputs at which each thermal unit's `quadratic P^2` has been touched, in each period."""

    def __init__(self, thermal: ThermalUnits, quadratic: Floats, level: int, likely_mw: Floats) -> None:
        self.thermal, self.level, self._rules, self._quadratic = thermal, level, thermal.rules, quadratic
        self.is_curved: Flags = (self._quadratic > 0) & self._rules.may_run
        ends_mw = np.array([self._rules.while_on.low_mw, self._rules.while_on.high_mw])
        self._base_mw = np.where(self.is_curved, likely_mw.clip(*ends_mw), np.nan)
        others_mw = np.where(self.is_curved & (ends_mw != self._base_mw), ends_mw, np.nan)
        self.touching_mw = np.array([self._base_mw, *others_mw])  # [layer, unit, period]

    def extend(self, output_mw: Floats, on: Floats, tolerance: float) -> Floats:
        """Touch the curve until the schedule's cost is understated by at most `tolerance`; the new layer."""
        hourly_tolerance = tolerance / (self.thermal.hours * max(float(on[self.is_curved].sum()), 1.0))
        level_mw = np.divide(output_mw, on, out=np.zeros_like(output_mw), where=on > 1e-6)
        distance_mw = np.fmin.reduce(abs(self.touching_mw - level_mw), axis=0)
        is_understated = (on > 1e-6) & (on * self._quadratic * distance_mw**2 > hourly_tolerance)
        layer = np.where(is_understated, level_mw, np.nan)[None]
        if is_understated.any():
            layers = np.sort(np.concatenate([self.touching_mw, layer]), axis=0)
            self.touching_mw = layers[~np.isnan(layers).all(axis=(1, 2))]
        return layer

    def add_cost(self, program: Program, operation: Operation, output: Linear) -> Linear:
        """The hourly cost, above every tangent so far.

        It is written as one tangent plus an excess. That saves a row, and a pivot wherever the excess is 0.
        """
        base = self._tangent(operation, output, np.nan_to_num(self._base_mw))
        hourly = base + program.variables_at(self.is_curved, low=0)
        program.minimise(self.thermal.hours * hourly)
        others_mw = np.where(self.touching_mw == self._base_mw, np.nan, self.touching_mw)
        self.add_layers(program, operation, output, hourly, others_mw)
        return hourly

    def add_layers(
        self, program: Program, operation: Operation, output: Linear, hourly: Linear, touching_mw: Floats
    ) -> None:
        program.require(None, hourly >= self._tangent(operation, output, touching_mw), ~np.isnan(touching_mw))

    def _tangent(self, operation: Operation, output: Linear, touching_mw: Floats) -> Linear:
        """Scaled by `on`, a tangent is zero for a unit that is off."""
        rules, quadratic = self._rules, self._quadratic
        tangent = quadratic * touching_mw * (2 * output - touching_mw * operation.pattern)
        # Next to a start or a stop the output cannot reach a high tangent, so the curve lies above it.
        at_start = quadratic * np.maximum(touching_mw - rules.start_mw, 0) ** 2
        at_stop = quadratic * np.maximum(touching_mw - rules.stop_mw, 0) ** 2
        at_stop -= np.minimum(at_start, at_stop) * (rules.undisturbed_periods == 1)
        at_edges = at_start * operation.own["starts"] + at_stop * operation.own["stops"].later()
        return tangent + at_edges


def first_tangents(problem: Problem, price_moves: Floats) -> list[Tangents]:
    """With one where each level is likely to lie, the first bound is often close enough."""
    levels = zip(problem.quadratics, problem.likely_levels_mw(price_moves), strict=True)
    return [
        Tangents(thermal, quadratic[rows], level, likely_mw[rows])
        for level, (quadratic, likely_mw) in enumerate(levels)
        for thermal, rows in problem.fleet.of_kind(ThermalUnits)
        if quadratic.any()
    ]
