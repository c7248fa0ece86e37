"""Check a solver's schedule, and value it afresh. No figure of a result is taken on the solver's word."""

import time

from hedgewatt.analysis import advice
from hedgewatt.analysis.checker import check_schedule, schedule_cost
from hedgewatt.analysis.result import Result
from hedgewatt.errors import SolverError
from hedgewatt.risk.moments.tail_set import TailSet
from hedgewatt.risk.term import Optimum
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline


def evaluate(problem: Problem, settings: Settings, model: Model, optimum: Optimum, started: float) -> Result:
    """`started` is the solve's start on `time.perf_counter`."""
    study, fleet, hours = problem.study, problem.fleet, problem.study.horizon.period_hours
    output_mw, is_on = optimum.output_mw, optimum.is_on
    if violations := check_schedule(study.case, output_mw, is_on, hours, optimum.served_mw):
        raise SolverError(f"The solver's schedule did not pass the check, so it is withheld. {violations[0]}")
    deadline = Deadline(settings.time_limit_s)
    objective = problem.objective(model.terms, settings.risk_weight, output_mw, is_on, deadline)
    gap = problem.relative_gap(objective, optimum.bound)
    if not gap <= optimum.allowed_gap:
        raise SolverError(
            f"The solver's schedule is proved only to within {gap:.2g} of the optimum, so it is withheld. "
            "Look for figures of very different sizes in the units and prices, or try another method."
        )

    tails = TailSet(fleet.ambiguity(settings), settings.beta)
    sold_mw, cost = fleet.sold_mw(output_mw), schedule_cost(study.case, output_mw, is_on, hours)
    worst = fleet.worst_distribution(tails, sold_mw, deadline)
    worst_prices = fleet.moments.mean + fleet.moments.factor @ worst.tail
    notices = advice.about_result(problem, settings, model, tails, worst, sold_mw)
    return Result(
        study=study,
        settings=settings,
        output_mw=output_mw,
        is_on=is_on,
        cost=cost,
        objective=objective,
        expected_profit=hours * float(fleet.moments.mean @ sold_mw) - cost,
        worst_case_cvar=hours * float(worst_prices @ sold_mw) - cost,
        gap=gap,
        gamma1=tails.ambiguity.gamma1,
        gamma2=tails.ambiguity.gamma2,
        worst_case_prices=worst_prices.reshape(len(study.nodes), -1),
        sample_profits=hours * fleet.samples @ sold_mw - cost,
        parts=model.parts,
        rounds=optimum.rounds,
        notices=(*optimum.notices, *model.notices, *notices, *study.notices),
        seconds=time.perf_counter() - started,
    )
