"""Worst-case CVaR as a risk term."""

from hedgewatt.aliases import Floats, Ints
from hedgewatt.models.deadline import Deadline
from hedgewatt.models.norms import Norms
from hedgewatt.models.portfolio import Portfolio
from hedgewatt.models.program import Program, Solution
from hedgewatt.models.risk import Tighten
from hedgewatt.models.tail.cones import Sales, TailCones
from hedgewatt.models.tail.relaxation import Relaxation
from hedgewatt.models.tail.tail_set import TailSet
from hedgewatt.settings import Settings

# The worst price for full output this far past the box's end means that the optimum's is past it too.
_SURELY_OUTSIDE = 1.3


class TailTerm:
    def __init__(self, portfolio: Portfolio, settings: Settings, parts: int = 1) -> None:
        self.portfolio = portfolio
        self.tails = TailSet(portfolio.ambiguity(settings), settings.beta, parts)
        self._relaxation = Relaxation(self.tails)
        moments, guess = portfolio.moments, self.tails.worst_without_box(portfolio.capacity_mw)
        if moments.box_use(moments.factor @ guess.tail).max() > _SURELY_OUTSIDE:
            self._relaxation.tighten(guess)

    @property
    def is_sum_of_norms(self) -> bool:
        return not self._relaxation.watched.any()

    def worst_moves(self, sold_mw: Floats, deadline: Deadline) -> Floats:
        worst = self.portfolio.worst_distribution(self.tails, sold_mw, deadline)
        return self.portfolio.moments.factor @ worst.tail

    def as_norms(self, sold: Ints) -> tuple[Norms, Tighten]:
        def tighten(solution: Solution) -> bool:
            return self._relaxation.tighten(self.tails.worst_without_box(solution.values[sold]))

        return Norms(sold, self.tails.blocks, self.tails.radii), tighten

    def add_to(self, program: Program, sold: Ints, weight: float) -> Tighten:
        if not self.tails.blocks:  # constant prices
            return lambda solution: False
        watched, factor = self._relaxation.watched, self.portfolio.moments.factor
        sales = Sales(watched, sold[watched], sold[~watched], factor[~watched])
        cones = TailCones(program, self.tails, sales, weight, self._relaxation.exact_rest)
        return lambda solution: self._relaxation.tighten(cones.worst(solution))
