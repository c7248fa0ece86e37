"""Worst-case CVaR as a risk term."""

from collections.abc import Hashable, Sequence

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.risk.moments.cones import TailCones
from hedgewatt.risk.moments.relaxation import Sales
from hedgewatt.risk.moments.smooth import TailNorms
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.risk.portfolio import Portfolio
from hedgewatt.risk.term import Tighten
from hedgewatt.settings import Settings
from hedgewatt.solvers.adversaries import Adversary
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.norms import Norms
from hedgewatt.solvers.program import Program, Solution


class TailTerm:
    def __init__(self, portfolio: Portfolio, settings: Settings, parts: int = 1) -> None:
        self.portfolio = portfolio
        self.tails = TailSet(portfolio.ambiguity(settings), settings.beta, parts)
        self._relaxation = portfolio.relaxation(self.tails)

    @property
    def norm_form(self) -> Hashable | None:
        if self._relaxation.has_kinks or not self.tails.blocks:
            return None
        return self._relaxation, np.count_nonzero(self._relaxation.watched)

    @property
    def saddle_form(self) -> Hashable | None:
        return self._relaxation if self._relaxation.is_ball_in_box else None

    def worst_moves(self, sold_mw: Floats, deadline: Deadline) -> Floats:
        worst = self.portfolio.worst_distribution(self.tails, sold_mw, deadline)
        return self.tails.ambiguity.moments.factor @ worst.tail

    def add_as_norms(self, program: Program, sold: Ints) -> tuple[Norms, Tighten]:
        form = TailNorms(program, self.tails, self._sales(sold))
        return form.norms, lambda solution: self._relaxation.tighten(form.worst(solution))

    def as_adversaries(self) -> tuple[Sequence[Adversary], Tighten]:
        adversary = self.tails.adversary()

        def tighten(solution: Solution) -> bool:
            self._relaxation.adversary, tail = adversary, adversary.point
            return self._relaxation.tighten(TwoPoints(tail, self.tails.nearest_rest(tail), 0.0))

        return [adversary], tighten

    def add_to(self, program: Program, sold: Ints, weight: float) -> Tighten:
        if not self.tails.blocks:  # constant prices
            return lambda solution: False
        cones = TailCones(program, self.tails, self._sales(sold), weight, self._relaxation.exact_rest)
        return lambda solution: self._relaxation.tighten(cones.worst(solution), by_cones=True)

    def _sales(self, sold: Ints) -> Sales:
        watched, factor = self._relaxation.watched, self.tails.ambiguity.moments.factor
        others = factor[~watched] if watched.any() else factor  # a large one is slow to copy
        return Sales(watched, sold[watched], sold[~watched], others, self.portfolio.largest_mw)
