"""What the choice of blocks maximises: a weighted sum of what clears on some price days."""

from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Floats, Ints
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
    prices: Floats  # [day, node, period]
    weights: Floats  # [held-out fold, day]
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
        """The risk weight goes to the days that are worst for the schedule.

        Under a measure of samples they are among `days`. Otherwise they are one, which is added at the end.
        """
        study, risk_weight = problem.study, settings.risk_weight if model.terms else 0.0
        worst_prices, tail = study.samples.mean(axis=0), np.append(np.zeros(len(days.fold)), 1.0)
        for term in model.terms if risk_weight else ():
            nodes, sold_mw = term.portfolio.nodes, term.portfolio.sold_mw(schedule_mw)
            if isinstance(term, SampleTerm):
                revenues = days.prices[:, nodes].reshape(len(days.fold), -1) @ _exposure(sold_mw)
                tail = np.append(tail_shares(revenues, settings.beta), 0.0)
            else:
                moves = term.worst_moves(sold_mw, deadline).reshape(len(nodes), -1)
                worst_prices[nodes] = study.samples[:, nodes].mean(axis=0) + moves
        weight = min(risk_weight, 1 - _TIE_BREAK)
        weights = (1 - weight) * np.append(np.full(len(days.fold), 1 / len(days.fold)), 0.0) + weight * tail
        return cls(
            prices=np.concatenate([days.prices, worst_prices[None]]),
            weights=weights * (np.append(days.fold, -1) != np.arange(FOLDS + 1)[:, None]),
            fold_of_sample=days.fold_of_sample,
            risk_weight=risk_weight,
            price_range=_price_range(problem, settings),
        )


def _exposure(sold_mw: Floats) -> Floats:
    """A schedule that sells nothing has no bad days, but the blocks around it have them at low prices."""
    return sold_mw if sold_mw.any() else np.ones(len(sold_mw))


def _price_range(problem: Problem, settings: Settings) -> Floats:
    samples = problem.study.samples
    radius = problem.portfolio.radius(settings) if settings.ambiguity == "wasserstein" else 0.0
    reach = radius * samples.std(axis=0)
    return np.array([samples.min(axis=0) - reach, samples.max(axis=0) + reach])
