"""Solve a linear program with HiGHS, with or without its integers."""

import math
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.errors import SolverError
from hedgewatt.models.deadline import Deadline
from hedgewatt.models.program import Matrices, Program

_Status = highspy.HighsModelStatus
# Every program here is bounded, so the second can only mean the first.
_INFEASIBLE = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)
# The rest of the time is for the exact output of the pattern that HiGHS finds.
_SHARE_OF_TIME = 0.9


@dataclass(frozen=True, eq=False)
class Answer:
    values: Floats | None  # the best point found, if any
    bound: float  # no point costs less; infinite where there is none
    is_timed_out: bool = False


class LinearProgram:
    """Rows can be added between solves, and the simplex method goes on from its last basis."""

    def __init__(self, matrices: Matrices) -> None:
        self._size = len(matrices.linear)
        self._highs = _new_solver()
        _require(self._highs.addVars(self._size, matrices.low, matrices.high))
        self.set_costs(np.arange(self._size), matrices.linear)
        _add_rows(self._highs, matrices)

    def blank(self) -> Program:
        """A program over the same variables, to hold more rows."""
        program = Program()
        program.variables(self._size)
        return program

    def add_rows(self, rows: Program) -> None:
        _add_rows(self._highs, rows.matrices())

    def set_costs(self, variables: Ints, costs: Floats) -> None:
        _require(self._highs.changeColsCost(len(variables), variables, costs))

    def solve(self, deadline: Deadline) -> Answer:
        highs = self._highs
        # HiGHS counts the time of all its runs against the limit.
        status = _run(highs, time_limit=highs.getRunTime() + deadline.remaining_s())
        if status == _Status.kOptimal:
            return Answer(np.array(highs.getSolution().col_value), highs.getInfo().objective_function_value)
        return Answer(None, math.inf) if status in _INFEASIBLE else Answer(None, -math.inf, is_timed_out=True)

    def solve_integer(
        self, integers: Ints, start: Floats | None, more_rows: Program, allowance: float, deadline: Deadline
    ) -> Answer:
        """To within `allowance` of the least cost. `start` holds good values of the integers."""
        highs = _new_solver()  # a copy, which leaves the basis as it is
        highs.passModel(self._highs.getLp())
        _add_rows(highs, more_rows.matrices())
        kinds = np.full(len(integers), highspy.HighsVarType.kInteger.value, np.uint8)
        _require(highs.changeColsIntegrality(len(integers), integers, kinds))
        if start is not None:
            highs.setSolution(len(integers), integers, start)
        time_limit = _SHARE_OF_TIME * deadline.remaining_s()
        status = _run(highs, time_limit=time_limit, mip_rel_gap=0.0, mip_abs_gap=allowance)
        if status in _INFEASIBLE:
            return Answer(None, math.inf)
        info, solution = highs.getInfo(), highs.getSolution()
        has_point = info.primal_solution_status == highspy.kSolutionStatusFeasible
        values = np.array(solution.col_value) if has_point else None
        return Answer(values, info.mip_dual_bound, is_timed_out=status == _Status.kTimeLimit)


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
