"""DR-CVaR, exactly: (18) of Yang et al. (2022), over either ambiguity set."""

from hedgewatt.risk.measures import exact_measure
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    return Model((exact_measure(problem.portfolio, settings),))
