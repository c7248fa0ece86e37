"""Check a solver's schedule, and value it afresh. No figure of a result is taken on the solver's word."""

import time

from hedgewatt.analysis import advice
from hedgewatt.analysis.checker import check_schedule, unit_costs
from hedgewatt.analysis.profit import total_profit
from hedgewatt.analysis.result import Result
from hedgewatt.analysis.risk_figures import RiskFigures
from hedgewatt.errors import SolverError
from hedgewatt.notices import by_severity
from hedgewatt.risk.measures import exact_measure
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.optimum import Optimum
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline

_NOISE = 1e-7  # of the money scale


def evaluate(problem: Problem, settings: Settings, model: Model, optimum: Optimum, started: float) -> Result:
    """`started` is the solve's start on `time.perf_counter`."""
    study, portfolio, hours = problem.study, problem.portfolio, problem.study.horizon.period_hours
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

    sold_mw, costs = portfolio.sold_mw(output_mw), unit_costs(study.case, output_mw, is_on, hours)
    mean_prices = portfolio.moments.mean
    worst_moves = exact_measure(portfolio, settings).worst_moves(sold_mw, deadline)
    expected_profit = total_profit(study, output_mw, costs, mean_prices.reshape(len(study.nodes), -1))
    worst_case_cvar = expected_profit + hours * float(worst_moves @ sold_mw)
    if not worst_case_cvar <= expected_profit + _NOISE * problem.money_scale:
        raise SolverError(
            f"The worst case, {worst_case_cvar:,.2f}, came out above the expected profit, "
            f"{expected_profit:,.2f}, so the result is withheld. Look for figures of very different sizes "
            "in the units and prices."
        )
    notices = advice.about_result(problem, settings, model, output_mw, deadline)
    sample_profits = expected_profit + hours * (portfolio.samples @ sold_mw - mean_prices @ sold_mw)
    return Result(
        study=study,
        settings=settings,
        fleet=problem.fleet,
        output_mw=output_mw,
        is_on=is_on,
        costs=costs,
        objective=objective,
        expected_profit=expected_profit,
        worst_case_cvar=min(worst_case_cvar, expected_profit),
        gap=gap,
        risk=RiskFigures.of(portfolio, settings, sample_profits),
        worst_case_prices=(mean_prices + worst_moves).reshape(len(study.nodes), -1),
        sample_profits=sample_profits,
        parts=model.parts,
        rounds=optimum.rounds,
        notices=by_severity((*optimum.notices, *model.notices, *notices, *study.notices)),
        seconds=time.perf_counter() - started,
    )
