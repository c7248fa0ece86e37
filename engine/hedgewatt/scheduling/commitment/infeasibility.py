"""Say why no on/off pattern obeys the case."""

from typing import NoReturn

import numpy as np

from hedgewatt.assets.fleet import OutputLimits
from hedgewatt.errors import InfeasibleError, SolverError
from hedgewatt.scheduling.commitment.formulation import add_units
from hedgewatt.scheduling.commitment.rules import Rules
from hedgewatt.scheduling.infeasibility import require_line_room, require_room
from hedgewatt.scheduling.problem import Problem
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.highs import Effort, LinearProgram
from hedgewatt.solvers.program import Program

_UNITS_SHOWN = 3


def require_least_output_fits(problem: Problem, rules: Rules) -> None:
    """Stopping every unit as soon as it may gives the least output of each unit in each period."""
    case = problem.study.case
    limits = OutputLimits.of(case.units, problem.study.horizon.period_hours, rules.must_run)
    try:
        require_room(case, limits, problem.network)
    except InfeasibleError as error:
        raise _with_reasons(error, problem, rules) from None


def explain_overload(problem: Problem, rules: Rules, deadline: Deadline) -> NoReturn:
    """Name the line. Running a unit can relieve one, so it takes a search for the least overload."""
    case, network, program = problem.study.case, problem.network, Program()
    columns = add_units(program, problem, rules)
    overload = np.full(network.watched.shape, -1)
    overload[network.watched] = program.variables(int(network.watched.sum()), low=0)
    program.add_cost(overload[network.watched], 1.0)
    network.add_to(program, columns.output, overload)
    least = LinearProgram(program.matrices())
    answer = least.solve_integer(columns.on[rules.is_free], None, least.blank(), Effort(1e-6, deadline))
    for point in answer.points[:1]:
        limits = OutputLimits.of(case.units, problem.study.horizon.period_hours, point[columns.on] > 0.5)
        try:
            require_line_room(case, limits, network, deadline)
        except InfeasibleError as error:
            raise _with_reasons(error, problem, rules) from None
    raise SolverError(
        "The solver found no on/off pattern that obeys every limit, but no single limit is at fault. "
        "Look for a load or a line limit that the units' least output only just meets."
    )


def _with_reasons(error: InfeasibleError, problem: Problem, rules: Rules) -> InfeasibleError:
    """The reader will ask why the committable units do not just stop."""
    is_held = rules.began_on[:, 0] & rules.must_run[:, 0]
    place = int(error.place.get("row", 1)) - 1
    if error.place.get("table") == "units":
        is_held &= np.arange(len(is_held)) == place
    elif error.place.get("table") == "load":
        is_held &= rules.must_run[:, place]
    reasons = [_reason(problem, rules, row) for row in np.flatnonzero(is_held)[:_UNITS_SHOWN]]
    return InfeasibleError(" ".join([str(error), *reasons]), **error.place)


def _reason(problem: Problem, rules: Rules, row: int) -> str:
    unit, held = problem.study.case.units[row], int(rules.must_run[row].sum())
    owed_h = 0 if unit.initial_status_h is None else unit.min_up_h - unit.initial_status_h
    if owed_h > (held - 1) * problem.study.horizon.period_hours:
        why = (
            f"it has run {unit.initial_status_h:g} h (initial_status_h) of its {unit.min_up_h:g} h (min_up_h)"
        )
    else:
        why = f"it has to ramp down from {unit.initial_mw:g} MW (initial_mw) before it stops"
    return f"Unit {unit.name!r} must stay on through period {held}: {why}."
