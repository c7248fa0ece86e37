"""What the choice of blocks maximises: a weighted sum of what clears on some price days."""

from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.bids.blocks.days import FOLDS, PriceDays
from hedgewatt.risk.samples import tail_shares
from hedgewatt.risk.term import SampleTerm
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline

# At a risk weight of 1, expected profit keeps this much weight, to fill the places that safety leaves.
_TIE_BREAK = 0.01


@dataclass(frozen=True, kw_only=True, eq=False)
class Goal:
    """The risk weight goes to the worst days. Under a measure of samples they change with each block that
    is added. Under the others they are one more day, the last: the schedule's worst prices.
    """

    prices: Floats  # [day, node, period]
    is_used: Flags  # [held-out fold, day]
    steady_weights: Floats  # [day]
    tail_weights: Floats | None  # by rank, the worst day first
    revenues: Floats  # [day]: the whole portfolio's at the spot price, under the schedule
    fold_of_sample: Ints
    risk_weight: float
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
        count, risk_weight = len(days.fold), settings.risk_weight if model.terms else 0.0
        weight = min(risk_weight, 1 - _TIE_BREAK)
        mean_prices = problem.study.samples.mean(axis=0)
        prices = np.concatenate([days.prices, mean_prices[None]])
        for term in model.terms if weight else ():
            nodes, moves = (
                term.portfolio.nodes,
                term.worst_moves(term.portfolio.sold_mw(schedule_mw), deadline),
            )
            prices[-1, nodes] = mean_prices[nodes] + moves.reshape(len(nodes), -1)
        has_tail = bool(weight) and isinstance(model.terms[0], SampleTerm)
        is_used = days.fold != np.arange(FOLDS + 1)[:, None]
        tail_weights = weight * np.append(tail_shares(np.arange(count, dtype=float), settings.beta), 0)
        hours = problem.study.horizon.period_hours
        return cls(
            prices=prices,
            is_used=np.column_stack([is_used, np.full(FOLDS + 1, not has_tail)]),
            steady_weights=np.append(np.full(count, (1 - weight) / count), weight),
            tail_weights=tail_weights if has_tail else None,
            revenues=hours * prices.reshape(count + 1, -1) @ problem.portfolio.sold_mw(schedule_mw),
            fold_of_sample=days.fold_of_sample,
            risk_weight=risk_weight,
            price_range=_price_range(problem, settings),
        )

    def weights(self, folds: slice, gained: Floats) -> Floats:
        """[held-out fold, day], where the blocks so far earn `gained` more than the schedule."""
        is_used, weights = self.is_used[folds], self.steady_weights
        if self.tail_weights is not None:
            ranks = np.where(is_used, self.revenues + gained, np.inf).argsort(kind="stable").argsort()
            weights = weights + self.tail_weights[ranks]
        return np.asarray(weights * is_used)


def _price_range(problem: Problem, settings: Settings) -> Floats:
    samples = problem.study.samples
    radius = problem.portfolio.radius(settings) if settings.ambiguity == "wasserstein" else 0.0
    reach = radius * samples.std(axis=0)
    return np.array([samples.min(axis=0) - reach, samples.max(axis=0) + reach])
