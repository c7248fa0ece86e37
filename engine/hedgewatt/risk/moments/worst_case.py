"""The worst distribution for given sales."""

from dataclasses import replace

import numpy as np

from hedgewatt.aliases import Floats
from hedgewatt.risk.moments.cones import TailCones
from hedgewatt.risk.moments.relaxation import Relaxation, Sales
from hedgewatt.risk.moments.smooth import TailNorms
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.solvers.adversaries import BallInBox
from hedgewatt.solvers.barrier import Barrier
from hedgewatt.solvers.conic import solve_conic
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.norms import SumOfNorms
from hedgewatt.solvers.pairs import until_breakdown
from hedgewatt.solvers.program import Program

# Shares of the shortfall.
_WANTED_GAP = 1e-9
_ALLOWED_GAP = 1e-7


def worst_distribution(
    tails: TailSet, sold_mw: Floats, deadline: Deadline, guess: BallInBox | None = None
) -> TwoPoints:
    """It lies in the ambiguity set, and its tail point attains the worst-case CVaR.

    `guess` is an adversary of the same set. It counts only if its own bounds prove it for these sales.
    """
    factor = tails.ambiguity.moments.factor
    if not factor.size:
        return TwoPoints(np.zeros(0), np.zeros(0), 0.0)
    if not sold_mw.any():
        # Every price day is equally harmless; show the one that would hurt flat sales.
        return replace(worst_distribution(tails, np.ones(len(sold_mw)), deadline), moment_part=0.0)
    worst, relaxation = tails.worst_without_box(sold_mw @ factor), Relaxation(tails)
    while relaxation.tighten(worst, by_cones=relaxation.has_kinks):
        found = None
        if relaxation.is_ball_in_box:
            found = _if_proved(tails, sold_mw, guess) or _by_reply(
                tails, sold_mw, worst.moment_part, deadline
            )
        worst = found or _by_program(relaxation, sold_mw, worst.moment_part, deadline)
    return worst


def _if_proved(tails: TailSet, sold_mw: Floats, adversary: BallInBox | None) -> TwoPoints | None:
    if adversary and adversary.gap(sold_mw) <= _ALLOWED_GAP * -float(sold_mw @ adversary.moves):
        return TwoPoints(adversary.point, tails.nearest_rest(adversary.point), adversary.moment_part(sold_mw))
    return None


def _by_reply(tails: TailSet, sold_mw: Floats, scale: float, deadline: Deadline) -> TwoPoints | None:
    adversary = tails.adversary()
    with until_breakdown():
        adversary.reply(sold_mw, _WANTED_GAP * scale, deadline)
    return _if_proved(tails, sold_mw, adversary)


def _by_program(relaxation: Relaxation, sold_mw: Floats, scale: float, deadline: Deadline) -> TwoPoints:
    largest_mw = float(abs(sold_mw).max())
    shares = sold_mw / largest_mw
    worst = _by_barrier(relaxation, shares, scale / largest_mw, deadline)
    worst = worst or _by_cones(relaxation, shares, deadline)
    return replace(worst, moment_part=worst.moment_part * largest_mw)


def _by_barrier(relaxation: Relaxation, shares: Floats, scale: float, deadline: Deadline) -> TwoPoints | None:
    if relaxation.has_kinks:
        return None
    program, sales = _fixed_sales(relaxation, shares)
    form = TailNorms(program, relaxation.tails, sales)
    solution = Barrier(program.matrices(), scale).solve(SumOfNorms([form.norms]), 1.0, deadline)
    relaxation.has_kinks = solution is None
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
