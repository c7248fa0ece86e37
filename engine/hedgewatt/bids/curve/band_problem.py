"""Choosing the bands. Each holds one schedule that bears the risk, and its ends earn the expected profit.

A band [lo, hi] is expected to earn what a fixed output of lo does, plus `A(hi) - A(lo)`, where the option
value `A` has the slope `E (price - marginal cost)+`.
"""

from dataclasses import replace

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.assets.output import OutputLimits, column
from hedgewatt.assets.running_cost import RunningCost
from hedgewatt.scheduling.assembly import Assembly, feasible_set
from hedgewatt.scheduling.problem import Problem
from hedgewatt.solvers.linear import Linear


class BandProblem(Problem):
    def __init__(self, problem: Problem, weight: float) -> None:
        vars(self).update(vars(problem))  # shares its fleet, network and portfolios
        self._weight = weight
        cost, limits = problem.fleet.running_cost, problem.fleet.envelope
        least_mw = np.where(limits.low_mw < 0, limits.low_mw, column(problem.fleet.units, "p_min_mw"))
        fixed = replace(cost, slopes=cost.slopes - problem.unit_mean_prices)
        option = _option_cost(
            cost, problem.planned.samples[:, problem.study.node_of_unit], least_mw, limits.high_mw
        )
        self._net_costs = (
            _combined((weight, fixed)),
            _combined((1 - weight, fixed), (weight - 1, option)),
            _combined((1 - weight, option)),
        )

    def assemble(self, pattern: Flags | None, limits: OutputLimits | None = None) -> Assembly:
        assembly = feasible_set(self.fleet, self.network, pattern, limits, is_band=True)
        program, columns = assembly.program, assembly.fleet
        on = columns.pattern if pattern is None else Linear(constant=1.0 * self.fleet.is_on(pattern))
        for cost, level in zip(self._net_costs, assembly.levels, strict=True):
            cost.add_to(program, Linear.of(level), on, columns.limits, self.study.horizon.period_hours)
        for assets, operation in columns.operations.items():
            assets.add_pattern_costs(program, operation)
        program.constant -= self.contract_profit
        return assembly

    @property
    def quadratics(self) -> list[Floats]:
        return [cost.quadratic for cost in self._net_costs]

    def likely_levels_mw(self, price_moves: Floats) -> list[Floats]:
        """A band is about one period's ramp wide, and lies around the best fixed output."""
        units, (middle_mw,) = self.fleet.units, super().likely_levels_mw(price_moves)
        least_mw, most_mw = column(units, "p_min_mw"), self.fleet.capacity_mw
        ramp_mw = np.minimum(column(units, "ramp_up_mw_per_h"), column(units, "ramp_down_mw_per_h"))
        width_mw = np.minimum(self.study.horizon.period_hours * ramp_mw, most_mw - least_mw)
        low_mw = np.clip(middle_mw - width_mw / 2, least_mw, most_mw - width_mw)
        (at_worst_mw,) = super().likely_levels_mw(price_moves / (self._weight or 1.0))
        return [at_worst_mw.clip(low_mw, low_mw + width_mw), low_mw, low_mw + width_mw]

    def mean_profit(self, levels_mw: Floats, is_on: Flags) -> float:
        hourly = sum(
            float(cost.hourly(mw)[is_on].sum()) for cost, mw in zip(self._net_costs, levels_mw, strict=True)
        )
        return (
            self.contract_profit - self.study.horizon.period_hours * hourly - self.fleet.pattern_cost(is_on)
        )


def _option_cost(cost: RunningCost, prices: Floats, first_mw: Floats, last_mw: Floats) -> RunningCost:
    """`-A` as a cost curve with the kinks of `cost`. It is exact where the cost has no quadratic part.

    That part makes the slope of `A` convex, and its secant from `first_mw` to `last_mw` stands in. The secant
    overstates every band's value, so a bound that is proved with it holds.
    """
    last_mw = np.maximum(last_mw, first_mw + 1e-3)
    at_first, at_last = (
        np.array(
            [np.maximum(prices - slopes - 2 * cost.quadratic * mw, 0).mean(axis=0) for slopes in cost.slopes]
        )
        for mw in (first_mw, last_mw)
    )
    quadratic = np.clip((at_first - at_last).min(axis=0) / (2 * (last_mw - first_mw)), 0, cost.quadratic)
    slopes = -at_first - 2 * quadratic * first_mw
    steps = -np.diff(slopes, axis=0) * np.nan_to_num(cost.kinks_mw)  # keep the curve unbroken at each kink
    intercepts = np.concatenate([np.zeros_like(slopes[:1]), steps.cumsum(axis=0)])
    return RunningCost(quadratic, intercepts, slopes, cost.is_piece)


def _combined(*parts: tuple[float, RunningCost]) -> RunningCost:
    """Piece by piece, which is the sum of the curves as they share their kinks."""
    sums = (
        sum(factor * getattr(cost, name) for factor, cost in parts)
        for name in ("quadratic", "intercepts", "slopes")
    )
    quadratic, intercepts, slopes = map(np.asarray, sums)
    return RunningCost(np.maximum(quadratic, 0), intercepts, slopes, parts[0][1].is_piece)
