"""The risk-neutral baseline: every price at its mean."""

from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    return Model(())
