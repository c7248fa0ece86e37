"""APP2, (50)-(52) of Yang et al. (2022): each area faces the worst case of its own prices."""

import numpy as np

from hedgewatt.risk.moments.tail_term import TailTerm
from hedgewatt.scheduling.areas import divide
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings


def build(problem: Problem, settings: Settings) -> Model:
    division = divide(problem.study, settings.parts)
    groups = [area.unit_rows for area in division.areas if area.unit_rows]
    # A contract hedges the area that has the most capacity at its node.
    capacity_mw, at_node = problem.fleet.capacity_mw.sum(axis=1), problem.study.node_of_unit
    holders = np.array(
        [
            np.argmax([(capacity_mw * (at_node == node))[list(rows)].sum() for rows in groups])
            for node in problem.contracts.nodes
        ]
    )
    portfolios = [
        problem.portfolio_of(rows, np.flatnonzero(holders == index).tolist())
        for index, rows in enumerate(groups)
    ]
    terms = tuple(TailTerm(portfolio, settings) for portfolio in portfolios)
    return Model(terms, len(division.areas), division.notices)
