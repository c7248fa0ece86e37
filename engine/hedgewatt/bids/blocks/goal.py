"""What the choice of blocks maximises: a weighted sum of what clears on some price days."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hedgewatt.aliases import Floats
from hedgewatt.bids.blocks.days import PriceDays
from hedgewatt.risk.samples import tail_shares
from hedgewatt.risk.term import SampleTerm
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline

# At a risk weight of 1, expected profit keeps this much weight, to fill the places that safety leaves.
_TIE_BREAK = 0.01

Weights = Callable[[Floats], NDArray[np.float32]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Goal:
    """The risk weight goes to the worst days. Under a measure of samples they change with each block that
    is added. Under the others they are one day, ahead of `days`: the schedule's worst prices.
    """

    days: PriceDays
    prices: Floats  # [that day and then `days`, node, period]
    risk_weight: float
    tail_shares: Floats | None  # by rank among the samples, the worst first
    revenues: Floats  # [sample]: the whole portfolio's at the spot price, under the schedule
    price_range: Floats  # [end, node, period]: the risk measure allows for no price outside it

    @classmethod
    def of(
        cls,
        problem: Problem,
        model: Model,
        settings: Settings,
        days: PriceDays,
        schedule_mw: Floats,
        deadline: Deadline,
    ) -> "Goal":
        terms, mean_prices = model.terms if settings.risk_weight else (), problem.study.samples.mean(axis=0)
        prices = np.concatenate([mean_prices[None], days.prices])
        for term in terms:
            nodes = term.portfolio.nodes
            moves = term.worst_moves(term.portfolio.sold_mw(schedule_mw), deadline)
            prices[0, nodes] = mean_prices[nodes] + moves.reshape(len(nodes), -1)
        has_tail = any(isinstance(term, SampleTerm) for term in terms)
        samples = days.prices[: days.samples].reshape(days.samples, -1)
        return cls(
            days=days,
            prices=prices,
            risk_weight=settings.risk_weight if terms else 0.0,
            tail_shares=tail_shares(np.arange(float(days.samples)), settings.beta) if has_tail else None,
            revenues=problem.study.horizon.period_hours * samples @ problem.portfolio.sold_mw(schedule_mw),
            price_range=_price_range(problem, settings),
        )

    def weights(self, choices: slice, days: int) -> Weights:
        """[choice, day], from how much more than the schedule the blocks so far earn on each day."""
        is_used = self.days.is_used[choices, :days]
        weight = self.risk_weight / max(1 - self.risk_weight, _TIE_BREAK)  # beside 1 for the mean
        steady = np.zeros((len(is_used), 1 + days), np.float32)
        steady[:, 1:] = is_used / np.maximum(is_used.sum(axis=1, keepdims=True), 1)
        if (shares := self.tail_shares) is None:
            steady[:, 0] = weight
            return lambda gained: steady
        samples, is_sample_used = np.s_[:, 1 : 1 + len(shares)], is_used[:, : len(shares)]

        def with_tail(gained: Floats) -> NDArray[np.float32]:
            profits = np.where(is_sample_used, self.revenues + gained[samples], np.inf)
            weights = steady.copy()
            weights[samples] += weight * shares[profits.argsort(kind="stable").argsort()] * is_sample_used
            return weights

        return with_tail


def _price_range(problem: Problem, settings: Settings) -> Floats:
    samples = problem.study.samples
    radius = problem.portfolio.radius(settings) if settings.ambiguity == "wasserstein" else 0.0
    reach = radius * samples.std(axis=0)
    return np.array([samples.min(axis=0) - reach, samples.max(axis=0) + reach])
