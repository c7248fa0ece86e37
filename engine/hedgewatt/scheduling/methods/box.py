"""The most timid baseline: a seller gets each price's historical minimum, and a buyer pays its maximum."""

from hedgewatt.risk.box import ExtremePrices
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    return Model((ExtremePrices(problem.portfolio),))
