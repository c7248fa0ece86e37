"""The risk-neutral baseline: every price at its mean."""

from hedgewatt.models.model import Model
from hedgewatt.models.problem import Problem
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    return Model(())
