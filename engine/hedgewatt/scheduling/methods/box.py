"""The most timid baseline: every price at its historical minimum."""

from dataclasses import dataclass

from hedgewatt.aliases import Floats, Ints
from hedgewatt.risk.portfolio import Portfolio
from hedgewatt.risk.term import Tighten
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Program


@dataclass(frozen=True)
class LowestPrices:
    portfolio: Portfolio

    def worst_moves(self, sold_mw: Floats, deadline: Deadline) -> Floats:
        return -self.portfolio.moments.fall

    def add_to(self, program: Program, sold: Ints, weight: float) -> Tighten:
        program.add_cost(sold, weight * self.portfolio.moments.fall)
        return lambda solution: False


def build(problem: Problem, settings: Settings) -> Model:
    return Model((LowestPrices(problem.fleet),))
