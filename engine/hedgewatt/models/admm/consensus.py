"""The coordinator's side of ADMM: targets, prices and penalties, from one round to the next."""

from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Floats
from hedgewatt.models.admm.agreement import Agreement
from hedgewatt.models.admm.anderson import Anderson

_OVER_RELAXATION = 1.5
# A tie's flow matters to an area only where a line limit binds; elsewhere its penalty just damps.
_TIE_WEIGHT = 0.3
_ADAPT_EVERY = 5
# ADMM is sure to converge only if the penalty settles.
_MOST_ADAPTATIONS = 20
_IMBALANCE = 2.5
_LARGEST_CHANGE = 5.0
_PENALTY_RANGE = 1e3


@dataclass(frozen=True, eq=False)
class Residuals:
    primal_mw: float  # the largest distance of a proposal from the nearest agreement
    dual: float  # the largest move of that agreement, times its penalty: money per MW and period
    largest_step_mw: float  # of a proposal from its target
    prices: Floats  # those at which each area would have proposed the same without any penalty


class Consensus:
    """The state is one table: its nearest agreement is the target, and the rest is the scaled price."""

    def __init__(self, agreement: Agreement, periods: int, penalty: float) -> None:
        self._agreement, self._first_rho, self._rho = agreement, penalty, penalty
        self._weights = np.where(agreement.is_export, 1.0, _TIE_WEIGHT)[:, None] * np.ones(periods)
        self.target_mw, self.price = np.zeros((2, *self._weights.shape))
        self._imbalances: list[float] = []
        self._adaptations = 0
        self._anderson = Anderson(np.sqrt(self._weights))

    @property
    def penalty(self) -> Floats:
        return self._rho * self._weights

    def advance(self, proposed_mw: Floats) -> Residuals:
        agreed_mw, step_mw = self._agreement.nearest(proposed_mw, self._weights), proposed_mw - self.target_mw
        apart_mw, moved_mw = proposed_mw - agreed_mw, agreed_mw - self.target_mw
        residuals = Residuals(
            primal_mw=_largest(apart_mw),
            dual=_largest(self.penalty * moved_mw),
            largest_step_mw=_largest(step_mw),
            prices=self.price + self.penalty * step_mw,
        )
        state = self._anderson.next(self.target_mw + self.price / self.penalty, _OVER_RELAXATION * step_mw)
        self.target_mw = self._agreement.nearest(state, self._weights)
        self.price = self.penalty * (state - self.target_mw)
        self._adapt(float(np.linalg.norm(apart_mw)), float(np.linalg.norm(moved_mw)))
        return residuals

    def _adapt(self, apart_mw: float, moved_mw: float) -> None:
        """Raise the penalty while disagreement outweighs movement, and lower it in the opposite case."""
        self._imbalances.append(float(np.log((apart_mw + 1e-9) / (moved_mw + 1e-9))))
        if len(self._imbalances) < _ADAPT_EVERY or self._adaptations == _MOST_ADAPTATIONS:
            return
        imbalance = float(np.exp(np.mean(self._imbalances[-_ADAPT_EVERY:])))
        if not 1 / _IMBALANCE < imbalance < _IMBALANCE:
            rho = self._rho * min(max(imbalance, 1 / _LARGEST_CHANGE), _LARGEST_CHANGE)
            self._rho = min(max(rho, self._first_rho / _PENALTY_RANGE), self._first_rho * _PENALTY_RANGE)
            self._adaptations += 1
            self._imbalances = []
            self._anderson = Anderson(np.sqrt(self._weights))


def _largest(table: Floats) -> float:
    return float(abs(table).max(initial=0))
