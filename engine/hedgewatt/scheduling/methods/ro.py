"""The comparison model of Jabr (2005): CVaR of whole-day profit over the samples themselves."""

from hedgewatt.risk.samples import SampleTail
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    return Model((SampleTail(problem.portfolio, settings.beta),))
