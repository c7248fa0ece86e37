"""A linear program that is solved part by part, for as long as no row ties its parts together."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hedgewatt.aliases import Floats, Ints
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.highs import Answer, Effort, Fixed, LinearProgram
from hedgewatt.solvers.program import Matrices, Program

# A part of this size stays in the processor's cache, and the simplex method's upkeep stays small.
_ENTRIES_PER_PART = 30_000


@dataclass(frozen=True, eq=False)
class _Part:
    program: LinearProgram
    variables: Ints


class SeparableProgram:
    """As `LinearProgram`. Once a row or an integer solve needs them together, its parts stay joined."""

    def __init__(self, matrices: Matrices) -> None:
        self._added, self._costs = [matrices], matrices.linear.copy()
        self._part_of_variable, self._parts = _split(matrices.rows), list[_Part]()
        self._whole = None if self._part_of_variable.any() else LinearProgram(matrices)
        if self._whole:
            return
        part_of_row = self._part_of_rows(matrices.rows)
        assert part_of_row is not None
        self._part_of_row = part_of_row
        for index in range(self._part_of_variable.max() + 1):
            variables = np.flatnonzero(self._part_of_variable == index)
            own = matrices.part(variables, np.flatnonzero(part_of_row == index))
            self._parts.append(_Part(LinearProgram(own), variables))

    def blank(self) -> Program:
        """A program over the same variables, to hold more rows."""
        program = Program()
        program.variables(len(self._added[-1].linear))
        return program

    def extend(self, more: Matrices) -> None:
        part_of_row = None if self._whole else self._part_of_rows(more.rows)
        if part_of_row is None:
            self._joined().extend(more)
            self._added = [more]
            return
        self._added.append(more)
        self._part_of_row = np.concatenate([self._part_of_row, part_of_row])
        for index in np.unique(part_of_row).tolist():
            part = self._parts[index]
            part.program.extend(more.part(part.variables, np.flatnonzero(part_of_row == index)))

    def set_costs(self, variables: Ints, costs: Floats) -> None:
        if self._whole:
            self._whole.set_costs(variables, costs)
            return
        before, self._costs = self._costs, self._costs.copy()
        self._costs[variables] = costs
        for part in self._parts:
            changed = np.flatnonzero((self._costs != before)[part.variables])
            part.program.set_costs(changed, self._costs[part.variables[changed]])

    def solve(self, deadline: Deadline) -> Answer:
        if self._whole:
            return self._whole.solve(deadline)
        point, bound = np.empty(len(self._costs)), 0.0
        for part in self._parts:
            answer = part.program.solve(deadline)
            if not answer.points:
                return answer
            point[part.variables], bound = answer.points[0], bound + answer.bound
        return Answer([point], bound)

    def solve_integer(
        self, integers: Ints, start: Floats | None, more_rows: Program, effort: Effort, fixed: Fixed = ()
    ) -> Answer:
        return self._joined().solve_integer(integers, start, more_rows, effort, fixed)

    def _part_of_rows(self, rows: sparse.csr_array) -> Ints | None:
        """None if one of them spans two parts, or there are new variables."""
        if rows.shape[1] > len(self._part_of_variable):
            return None
        parts, lengths = self._part_of_variable[rows.indices], np.diff(rows.indptr)
        firsts = np.append(parts, 0)[rows.indptr[:-1]]
        return firsts if (firsts.repeat(lengths) == parts).all() else None

    def _joined(self) -> LinearProgram:
        if self._whole is None:
            self._whole = whole = LinearProgram(self._added[0])
            whole.set_costs(np.arange(len(self._costs)), self._costs)
            for more in self._added[1:]:
                whole.extend(more)
            whole.start_from(
                (part.program, part.variables, np.flatnonzero(self._part_of_row == index))
                for index, part in enumerate(self._parts)
            )
            self._parts = []
        return self._whole


def _split(rows: sparse.csr_array) -> Ints:
    """Each variable's part, counted from 0. A part is some of the sets of variables that rows connect."""
    height, width = rows.shape
    if rows.nnz < 2 * _ENTRIES_PER_PART:
        return np.zeros(width, int)
    starts = np.concatenate([np.zeros(width, rows.indptr.dtype), rows.indptr])
    graph = sparse.csr_array((rows.data, rows.indices, starts), shape=(width + height, width + height))
    component = connected_components(graph, directed=False)[1][:width]
    entries = np.bincount(component, np.bincount(rows.indices, minlength=width))
    return np.unique((entries.cumsum() - entries) // _ENTRIES_PER_PART, return_inverse=True)[1][component]
