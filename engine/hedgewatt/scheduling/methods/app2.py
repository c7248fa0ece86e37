"""APP2, (50)-(52) of Yang et al. (2022): each area faces the worst case of its own prices."""

from hedgewatt.risk.moments.tail_term import TailTerm
from hedgewatt.scheduling.areas import divide
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    division = divide(problem.study, settings.parts)
    portfolios = [problem.portfolio(area.unit_rows) for area in division.areas if area.unit_rows]
    terms = tuple(TailTerm(portfolio, settings) for portfolio in portfolios)
    return Model(terms, len(division.areas), division.notices)
