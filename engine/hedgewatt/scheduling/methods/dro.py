"""DR-CVaR, exactly: (18) of Yang et al. (2022)."""

from hedgewatt.risk.moments.tail_term import TailTerm
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    return Model((TailTerm(problem.portfolio, settings),))
