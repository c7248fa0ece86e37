"""The worst distribution for given sales."""

from dataclasses import replace

import numpy as np

from hedgewatt.aliases import Floats
from hedgewatt.models.conic import solve_conic
from hedgewatt.models.deadline import Deadline
from hedgewatt.models.program import Program
from hedgewatt.models.tail.cones import Sales, TailCones
from hedgewatt.models.tail.relaxation import Relaxation
from hedgewatt.models.tail.tail_set import TailSet, TwoPoints


def worst_distribution(tails: TailSet, sold_mw: Floats, deadline: Deadline) -> TwoPoints:
    """It lies in the ambiguity set, and its tail point attains the worst-case CVaR."""
    factor = tails.ambiguity.moments.factor
    if not factor.size:
        return TwoPoints(np.zeros(0), np.zeros(0))
    # Every price day is equally harmless when nothing is sold; show the one that would hurt flat sales.
    shares = sold_mw / sold_mw.max() if sold_mw.any() else np.ones(len(sold_mw))
    worst, relaxation = tails.worst_without_box(shares), Relaxation(tails)
    while relaxation.tighten(worst):
        program, watched = Program(), relaxation.watched
        sales = Sales(
            watched,
            program.variables(int(watched.sum()), low=shares[watched], high=shares[watched]),
            program.variables(1, low=1, high=1),
            (shares[~watched] @ factor[~watched])[None],
        )
        cones = TailCones(program, tails, sales, 1.0, relaxation.exact_rest)
        solution = solve_conic(program.matrices(), deadline)
        free_share = cones.moment_part(solution) / solution.bound if solution.bound > 1e-7 else 1.0
        worst = replace(cones.worst(solution), box_free_share=free_share)
    return worst
