"""DR-CVaR, exactly: (18) of Yang et al. (2022)."""

from hedgewatt.models.model import Model
from hedgewatt.models.problem import Problem
from hedgewatt.models.tail.term import TailTerm
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    return Model((TailTerm(problem.fleet, settings),))
