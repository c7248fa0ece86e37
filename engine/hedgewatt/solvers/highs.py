"""Solve a linear program with HiGHS, with or without its integers."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.errors import SolverError
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Matrices, Program

_Status = highspy.HighsModelStatus
# Every program here is bounded, so the second can only mean the first.
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
# The rest of the time is for the exact output of the pattern that HiGHS finds.
_SHARE_OF_TIME = 0.9
_PULSE_S = 0.5
# Presolve finds little to remove here, and Devex pricing takes fewer seconds than steepest edge does.
_LINEAR_OPTIONS = {"presolve": "off", "simplex_dual_edge_weight_strategy": 1}
# The search brings its own good patterns, and the trees are shallow: heuristics and strong branching
# would take most of the time.
_INTEGER_OPTIONS = {
    "mip_rel_gap": 0.0,
    "mip_improving_solution_save": True,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}

# Variables, and their values.
Fixed = Iterable[tuple[Ints, Floats]]


@dataclass(frozen=True)
class Effort:
    allowance: float  # how far above the least cost the solver may stop
    deadline: Deadline
    pulse: Callable[[], None] = lambda: None  # called during a long solve; it may raise to end it


@dataclass(frozen=True, eq=False)
class Answer:
    points: list[Floats]  # the feasible ones found, best first
    bound: float  # no point costs less; infinite where there is none
    is_timed_out: bool = False


class LinearProgram:
    """Rows can be added between solves, and the simplex method goes on from its last basis."""

    def __init__(self, matrices: Matrices) -> None:
        self._size, self._highs = 0, _new_solver()
        self.extend(matrices)

    def blank(self) -> Program:
        """A program over the same variables, to hold more rows."""
        program = Program()
        program.variables(self._size)
        return program

    def extend(self, more: Matrices) -> None:
        """By its rows, and by those of its variables that are new."""
        new = np.arange(self._size, len(more.linear))
        self._size += len(new)
        _require(self._highs.addVars(len(new), more.low[new], more.high[new]))
        self.set_costs(new, more.linear[new])
        _add_rows(self._highs, more)

    def start_from(self, parts: Iterable[tuple["LinearProgram", Ints, Ints]]) -> None:
        """Take over the bases of programs that each hold some of the variables, and some of the rows."""
        of_variables = np.empty(self._size, object)
        of_rows = np.empty(self._highs.getNumRow(), object)
        for part, variables, rows in parts:
            basis = part._highs.getBasis()
            if not basis.valid:
                return
            of_variables[variables], of_rows[rows] = basis.col_status, basis.row_status
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status, basis.alien = of_variables.tolist(), of_rows.tolist(), False
        _require(self._highs.setBasis(basis))

    def set_costs(self, variables: Ints, costs: Floats) -> None:
        _require(self._highs.changeColsCost(len(variables), variables, costs))

    def set_bounds(self, variables: Ints, low: Floats, high: Floats) -> None:
        _require(self._highs.changeColsBounds(len(variables), variables, low, high))

    def solve(self, deadline: Deadline) -> Answer:
        highs = self._highs
        # HiGHS counts the time of all its runs against the limit.
        status = _run(highs, time_limit=highs.getRunTime() + deadline.remaining_s(), **_LINEAR_OPTIONS)
        if status == _Status.kOptimal:
            point = np.array(highs.getSolution().col_value)
            return Answer([point], highs.getInfo().objective_function_value)
        return Answer([], math.inf) if status in _INFEASIBLE else Answer([], -math.inf, is_timed_out=True)

    def solve_integer(
        self, integers: Ints, start: Floats | None, more_rows: Program, effort: Effort, fixed: Fixed = ()
    ) -> Answer:
        """`start` holds good values of the integers, and `more_rows` and `fixed` hold for this solve only."""
        highs = _new_solver()  # a copy, which leaves the basis as it is
        _require(highs.passModel(self._highs.getLp()))
        _add_rows(highs, more_rows.matrices())
        for variables, values in fixed:  # presolve takes much longer over the same as rows
            _require(highs.changeColsBounds(len(variables), variables, values, values))
        kinds = np.full(len(integers), highspy.HighsVarType.kInteger.value, np.uint8)
        _require(highs.changeColsIntegrality(len(integers), integers, kinds))
        if start is not None:
            _require(highs.setSolution(len(integers), integers, start))
        time_limit = _SHARE_OF_TIME * effort.deadline.remaining_s()
        with _pulsing(highs, effort.pulse):
            status = _run(highs, time_limit=time_limit, mip_abs_gap=effort.allowance, **_INTEGER_OPTIONS)
        if status in _INFEASIBLE:
            return Answer([], math.inf)
        info, points = highs.getInfo(), []
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            found = [highs.getSolution(), *reversed(highs.getSavedMipSolutions())]
            points = [np.array(solution.col_value) for solution in found]
        return Answer(points, info.mip_dual_bound, is_timed_out=status == _Status.kTimeLimit)


@contextmanager
def _pulsing(highs: Any, pulse: Callable[[], None]) -> Iterator[None]:
    """An exception, Ctrl-C included, must not pass through HiGHS: it stops the run and is raised after it."""
    due = time.monotonic() + _PULSE_S
    raised: list[BaseException] = []

    def on_check(event: Any) -> None:
        nonlocal due
        try:
            if not raised and time.monotonic() >= due:
                due = time.monotonic() + _PULSE_S
                pulse()
        except BaseException as error:
            raised.append(error)
        event.interrupt(bool(raised))

    highs.cbMipInterrupt.subscribe(on_check)
    try:
        yield
    finally:
        if raised:
            raise raised[0]


def _new_solver() -> Any:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    return highs


def _add_rows(highs: Any, matrices: Matrices) -> None:
    rows, high = matrices.rows, matrices.offsets
    low = np.where(matrices.is_equality, high, -np.inf) if len(high) else high
    _require(highs.addRows(len(high), low, high, rows.nnz, rows.indptr[:-1], rows.indices, rows.data))


def _run(highs: Any, **options: Any) -> Any:
    for name, value in options.items():
        _require(highs.setOptionValue(name, value))
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _Status.kNotset:
        # Other code in this process has started HiGHS's pool with more threads. 0 accepts that pool.
        highs.setOptionValue("threads", 0)
        highs.run()
    status = highs.getModelStatus()
    if status not in (_Status.kOptimal, _Status.kTimeLimit, *_INFEASIBLE):
        raise _failure(highs.modelStatusToString(status))
    return status


def _require(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise _failure("it refused the program")


def _failure(reason: str) -> SolverError:
    return SolverError(
        f"The solver for the on/off decisions stopped without an answer ({reason}). "
        "Look for figures of very different sizes in the units and prices, such as a misplaced decimal mark."
    )
