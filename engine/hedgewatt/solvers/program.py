"""A conic program assembled as sparse matrices.

A modelling layer would take longer to compile these programs than Clarabel takes to solve them.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.solvers.linear import Constraint, Linear, spread

Cone = Literal["zero", "nonnegative", "second-order", "semidefinite"]
# Rows, columns and coefficients; the three broadcast together.
Term = tuple[ArrayLike, ArrayLike, ArrayLike]


@dataclass(frozen=True, eq=False)
class Matrices:
    """Minimise `constant + linear.z + quadratic.z^2` within bounds, `offsets - rows @ z` in the cones."""

    constant: float
    linear: Floats
    quadratic: Floats
    low: Floats
    high: Floats
    rows: sparse.csr_array
    offsets: Floats
    cones: tuple[tuple[Cone, int], ...]  # each with its number of rows

    @property
    def is_equality(self) -> Flags:
        kinds = np.array([cone == "zero" for cone, _ in self.cones], dtype=bool)
        return np.repeat(kinds, [height for _, height in self.cones])

    def part(self, variables: Ints, rows: Ints) -> "Matrices":
        """These linear rows, in rising order, which hold no other variables. The constant stays behind."""
        chosen, place = self.rows[rows], np.empty(len(self.linear), np.int32)
        place[variables] = np.arange(len(variables))
        heights = np.diff(np.searchsorted(rows, np.cumsum([0, *(height for _, height in self.cones)])))
        return Matrices(
            0.0,
            self.linear[variables],
            self.quadratic[variables],
            self.low[variables],
            self.high[variables],
            sparse.csr_array(
                (chosen.data, place[chosen.indices], chosen.indptr), (len(rows), len(variables))
            ),
            self.offsets[rows],
            tuple((cone, height) for (cone, _), height in zip(self.cones, heights.tolist(), strict=True)),
        )

    def with_bounds_as_rows(self, has_fixed: bool = True) -> "Matrices":
        low, high = self.low, self.high
        # Two opposite inequalities would leave a solver no interior.
        fixed = np.flatnonzero((low == high) & has_fixed)
        capped = np.flatnonzero((low != high) & np.isfinite(high))
        floored = np.flatnonzero((low != high) & np.isfinite(low))
        columns = np.concatenate([fixed, capped, floored])
        signs = np.repeat([1.0, -1.0], [len(fixed) + len(capped), len(floored)])
        rows = sparse.csr_array((signs, columns, np.arange(len(signs) + 1)), shape=(len(signs), len(low)))
        return replace(
            self,
            rows=sparse.vstack([self.rows, rows], format="csr"),
            offsets=np.concatenate([self.offsets, high[fixed], high[capped], -low[floored]]),
            cones=(*self.cones, ("zero", len(fixed)), ("nonnegative", len(capped) + len(floored))),
        )


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats
    duals: Floats  # how much the cost falls for each unit added to a row's offset
    bound: float  # no feasible point costs less


@dataclass(frozen=True, eq=False)
class Block:
    """Rows with a name, by which a message can say what makes a program impossible."""

    name: str
    rows: Ints
    where: Flags  # the entries of the constraint's array that became rows, in their order
    labels: Sequence[str]  # of that array's first axis


class Program:
    """A minimisation under construction. Variables and rows are arrays of indices."""

    def __init__(self) -> None:
        self.constant = 0.0
        self.size = 0
        self.blocks: list[Block] = []
        self._labels: Sequence[str] = ()
        self._height = 0
        self._linear: list[tuple[Ints, Floats]] = []
        self._quadratic: list[tuple[Ints, Floats]] = []
        self._bounds: list[tuple[Floats, Floats]] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        self._offsets: list[Floats] = [np.zeros(0)]
        self._cones: list[tuple[Cone, int]] = []

    def variables(self, *shape: int, low: ArrayLike = -math.inf, high: ArrayLike = math.inf) -> Ints:
        indices = np.arange(self.size, self.size + math.prod(shape)).reshape(shape)
        self.size += indices.size
        self._bounds.append((np.full(shape, low, float).ravel(), np.full(shape, high, float).ravel()))
        return indices

    def variables_at(self, where: Flags, low: ArrayLike = -math.inf, high: ArrayLike = math.inf) -> Linear:
        """A variable for each true entry, and zero elsewhere."""
        indices = np.zeros(where.shape, int)
        indices[where] = self.variables(int(where.sum()), low=low, high=high)
        return Linear(((indices, where.astype(float)),))

    def minimise(self, costs: Linear) -> None:
        """Add the sum of these to the cost."""
        shape = costs.shape
        self.constant += float(spread(costs.constant, shape).sum())
        for variables, factors in costs.terms:
            self.add_cost(spread(variables, shape), factors)

    def require(self, name: str | None, constraint: Constraint, where: Flags | bool = True) -> None:
        """A row for each entry at which `where` is true. Rows that only define a cost need no name."""
        excess = constraint.excess
        if not np.any(where):
            return
        chosen = spread(where, np.broadcast_shapes(np.shape(where), excess.shape))

        rows, terms = np.cumsum(chosen).reshape(chosen.shape) - 1, []
        for variables, factors in excess.terms:
            used = chosen & (factors != 0)
            variables, factors = (spread(part, used.shape)[used] for part in (variables, factors))
            terms.append((rows[used], variables, factors))
        offsets = -spread(excess.constant, chosen.shape)[chosen]
        added = (self.equal if constraint.is_equality else self.at_most)(offsets, *terms)
        if name:
            self.name_rows(name, added, chosen)

    def name_rows(self, name: str, rows: Ints, where: Flags) -> None:
        if rows.size:
            self.blocks.append(Block(name, rows.ravel(), where, self._labels))

    @contextmanager
    def naming(self, labels: Sequence[str]) -> Iterator[None]:
        """Label the first axis of the blocks added meanwhile."""
        self._labels = labels
        yield
        self._labels = ()

    def add_cost(self, variables: ArrayLike, linear: ArrayLike = 0.0, quadratic: ArrayLike = 0.0) -> None:
        columns, slopes, curvatures = map(np.ravel, np.broadcast_arrays(variables, linear, quadratic))
        self._linear.append((columns, slopes))
        self._quadratic.append((columns, curvatures))

    def at_most(self, bounds: ArrayLike, *terms: Term) -> Ints:
        """Each row's terms sum to at most its bound. A term's rows index the flattened `bounds`."""
        return self._add("nonnegative", bounds, terms, sign=1.0)

    def equal(self, values: ArrayLike, *terms: Term) -> Ints:
        return self._add("zero", values, terms, sign=1.0)

    def in_cones(self, cone: Cone, shape: tuple[int, int], *terms: Term) -> Ints:
        """`shape[0]` cones of `shape[1]` rows each; a row's value is the sum of its terms.

        A second-order cone's first row bounds the norm of the others. A semidefinite cone holds the
        upper triangle by columns, with the entries off the diagonal times sqrt(2).
        """
        return self._add(cone, np.zeros(shape), terms, sign=-1.0, count=shape[0])

    def matrices(self) -> Matrices:
        parts = zip(*self._entries, strict=True)
        kinds = (np.int32, np.int32, float)  # the solvers' own, which spares each of them a copy
        rows, columns, values = (
            np.concatenate(part, dtype=kind) for part, kind in zip(parts, kinds, strict=True)
        )
        low, high = (np.concatenate(part) for part in zip(*self._bounds, strict=True))
        kept = values != 0
        return Matrices(
            self.constant,
            self._summed(self._linear),
            self._summed(self._quadratic),
            low,
            high,
            sparse.csr_array((values[kept], (rows[kept], columns[kept])), shape=(self._height, self.size)),
            np.concatenate(self._offsets),
            tuple(self._cones),
        )

    def _add(
        self, cone: Cone, offsets: ArrayLike, terms: tuple[Term, ...], sign: float, count: int = 1
    ) -> Ints:
        offsets = np.asarray(offsets, dtype=float)
        first = self._height
        if offsets.size:
            for term in terms:
                rows, columns, values = map(np.ravel, np.broadcast_arrays(*term))
                self._entries.append((rows + first, columns, sign * values))
            self._offsets.append(offsets.ravel())
            self._cones += [(cone, offsets.size // count)] * count
            self._height += offsets.size
        return first + rows_like(offsets)

    def _summed(self, parts: list[tuple[Ints, Floats]]) -> Floats:
        total = np.zeros(self.size)
        for columns, values in parts:
            total += np.bincount(columns, values, minlength=self.size)
        return total


def rows_like(array: np.ndarray) -> Ints:
    """A row for each entry of `array`, in its shape."""
    return np.arange(array.size).reshape(array.shape)
