"""APP2, (50)-(52) of Yang et al. (2022): each area faces the worst case of its own prices."""

from hedgewatt.models.areas import divide
from hedgewatt.models.model import Model
from hedgewatt.models.problem import Problem
from hedgewatt.models.tail.term import TailTerm
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    division = divide(problem.study, settings.parts)
    portfolios = [problem.portfolio(area.unit_rows) for area in division.areas if area.unit_rows]
    terms = tuple(TailTerm(portfolio, settings) for portfolio in portfolios)
    return Model(terms, len(division.areas), division.notices)
