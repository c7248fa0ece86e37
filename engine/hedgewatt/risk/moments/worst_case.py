"""The worst distribution for given sales."""

from dataclasses import replace

import numpy as np

from hedgewatt.aliases import Floats
from hedgewatt.risk.moments.cones import TailCones
from hedgewatt.risk.moments.relaxation import Relaxation, Sales
from hedgewatt.risk.moments.smooth import TailNorms
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.solvers.barrier import Barrier
from hedgewatt.solvers.conic import solve_conic
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Program


def worst_distribution(tails: TailSet, sold_mw: Floats, deadline: Deadline) -> TwoPoints:
    """It lies in the ambiguity set, and its tail point attains the worst-case CVaR."""
    factor = tails.ambiguity.moments.factor
    if not factor.size:
        return TwoPoints(np.zeros(0), np.zeros(0), 0.0)
    # Every price day is equally harmless when nothing is sold; show the one that would hurt flat sales.
    largest_mw = float(abs(sold_mw).max())
    shares = sold_mw / largest_mw if largest_mw else np.ones(len(sold_mw))
    worst, relaxation = tails.worst_without_box(shares @ factor), Relaxation(tails)
    while relaxation.tighten(worst, by_cones=relaxation.needs_cones):
        worst = _by_barrier(relaxation, shares, worst.moment_part, deadline) or _by_cones(
            relaxation, shares, deadline
        )
    return replace(worst, moment_part=worst.moment_part * largest_mw)


def _by_barrier(relaxation: Relaxation, shares: Floats, scale: float, deadline: Deadline) -> TwoPoints | None:
    if relaxation.needs_cones:
        return None
    program, sales = _fixed_sales(relaxation, shares)
    form = TailNorms(program, relaxation.tails, sales)
    solution = Barrier(program.matrices(), scale).solve([form.norms], 1.0, deadline)
    relaxation.needs_cones = solution is None
    return form.worst(solution) if solution else None


def _by_cones(relaxation: Relaxation, shares: Floats, deadline: Deadline) -> TwoPoints:
    program, sales = _fixed_sales(relaxation, shares)
    cones = TailCones(program, relaxation.tails, sales, 1.0, relaxation.exact_rest)
    return cones.worst(solve_conic(program.matrices(), deadline))


def _fixed_sales(relaxation: Relaxation, shares: Floats) -> tuple[Program, Sales]:
    program, watched, factor = Program(), relaxation.watched, relaxation.tails.ambiguity.moments.factor
    each = program.variables(int(watched.sum()), low=shares[watched], high=shares[watched])
    one = program.variables(1, low=1, high=1)
    return program, Sales(watched, each, one, (shares * ~watched @ factor)[None], largest_mw=1.0)
