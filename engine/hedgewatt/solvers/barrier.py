"""The fast path: a predictor-corrector barrier method for a quadratic program plus a sum of norms.

A general conic solver factors the dense price factor at every step, and cannot start warm. Here only
the sparse constraints are factored, and conjugate gradients apply the norms. An answer counts only
when weak duality proves it; otherwise the caller turns to Clarabel.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import qdldl
from scipy import sparse

from hedgewatt.aliases import Floats
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.norms import Expansion, Norms
from hedgewatt.solvers.program import Matrices, Solution

_GAP = 1e-9
_INFEASIBILITY = 1e-10  # of a row's range
_WARM_START_PUSH = 3e-5  # an optimum hugs its constraints, and must be moved off them to restart well
_MAX_STEPS = 40
_MAX_GRADIENT_STEPS = 100
_REGULARISATION = 1e-6  # keeps the pivots stable; it slows the steps but does not move the optimum
_STEP_FRACTION = 0.995


class _Point(NamedTuple):
    values: Floats
    slacks: Floats  # of the inequalities only
    duals: Floats


class Barrier:
    """Solves one program, all of whose variables have bounds, for one set of norms after another.

    `cost_scale` is about a hundredth of the cost's range. The gap is relative to at least that.
    """

    def __init__(self, matrices: Matrices, cost_scale: float) -> None:
        self._matrices, self._cost_scale = matrices, cost_scale
        extended = matrices.with_bounds_as_rows()
        self._rows, self._columns, self._offsets = extended.rows, extended.rows.T, extended.offsets
        self._loose = np.flatnonzero(~extended.is_equality)
        self._row_ranges = abs(self._rows) @ (matrices.high - matrices.low) + 1
        self._size = len(matrices.linear)
        self._money_per_variable = 100 * cost_scale / self._size
        self._system = _upper_triangle(self._rows)
        self._factors: qdldl.Solver | None = None
        self._last: Solution | None = None

    def solve(self, terms: Sequence[Norms], weight: float, deadline: Deadline) -> Solution | None:
        """The optimum with `weight` times the norms added to the cost, or None if it was not proved."""
        last, self._last = self._last, None
        for start in (last, None) if last else (None,):
            # Where the iteration diverges, as it does on an infeasible program, the numbers overflow.
            with np.errstate(over="raise", divide="raise", invalid="raise"), suppress(FloatingPointError):
                point = self._start_near(start) if start else self._cold_start()
                self._last = self._iterate(point, terms, weight, deadline)
            if self._last:
                break
        return self._last

    def _cold_start(self) -> _Point:
        values = (self._matrices.low + self._matrices.high) / 2
        slacks = np.maximum(self._offsets - self._rows @ values, 0.2 * self._row_ranges)[self._loose]
        duals = np.zeros(len(self._offsets))
        duals[self._loose] = 0.3 * self._money_per_variable / slacks
        return _Point(values, slacks, duals)

    def _start_near(self, last: Solution) -> _Point:
        """Keep the difference of each scaled slack and dual, and make their product the same for all."""
        ranges, duals = self._row_ranges[self._loose], last.duals.copy()
        slacks = (self._offsets - self._rows @ last.values)[self._loose]
        difference = slacks / ranges - duals[self._loose] * ranges / self._money_per_variable
        larger = (abs(difference) + np.sqrt(difference**2 + 4 * _WARM_START_PUSH)) / 2
        slacks = ranges * np.where(difference > 0, larger, _WARM_START_PUSH / larger)
        duals[self._loose] = _WARM_START_PUSH * self._money_per_variable / slacks
        return _Point(last.values, slacks, duals)

    def _iterate(
        self, point: _Point, terms: Sequence[Norms], weight: float, deadline: Deadline
    ) -> Solution | None:
        matrices = self._matrices
        for _ in range(_MAX_STEPS):
            deadline.remaining_s()
            values, slacks, duals = point
            risk = Expansion(terms, weight, values)
            cost = matrices.constant + values @ (matrices.linear + matrices.quadratic * values) + risk.value
            scale = max(abs(float(cost)), self._cost_scale)
            excess = self._rows @ values - self._offsets
            excess[self._loose] += slacks
            complementarity = slacks @ duals[self._loose]
            if complementarity < _GAP * scale and (abs(excess) < _INFEASIBILITY * self._row_ranges).all():
                bound = self._lower_bound(risk, duals)
                if cost - bound < _GAP * scale:
                    return Solution(np.clip(values, matrices.low, matrices.high), duals, bound)
            if not len(slacks):
                return None
            point = self._step(point, risk, excess)
        return None

    def _lower_bound(self, risk: Expansion, duals: Floats) -> float:
        """A norm lies above its tangent, so this Lagrangian bound holds at any iterate."""
        matrices = self._matrices
        row_duals = duals[: len(matrices.offsets)]
        slopes = matrices.linear + risk.gradient + row_duals @ matrices.rows
        best = np.clip(-slopes / np.maximum(2 * matrices.quadratic, 1e-100), matrices.low, matrices.high)
        return float(
            matrices.constant + best @ (slopes + matrices.quadratic * best) - row_duals @ matrices.offsets
        )

    def _step(self, point: _Point, risk: Expansion, excess: Floats) -> _Point:
        values, slacks, duals = point
        loose, loose_duals = self._loose, duals[self._loose]
        ratios = slacks / loose_duals
        curvature = 2 * self._matrices.quadratic + risk.diagonal + _REGULARISATION
        factors = self._factor(curvature, ratios)
        gradient = self._matrices.linear + 2 * self._matrices.quadratic * values + risk.gradient
        stationarity = gradient + self._columns @ duals

        def direction(slack_target: Floats, accuracy: float) -> tuple[_Point, float]:
            right = np.concatenate([-stationarity, -excess])
            right[self._size + loose] -= slack_target
            whole = _solve_system(factors, risk, right, curvature, accuracy)
            dual_change = whole[self._size :]
            slack_change = slack_target - ratios * dual_change[loose]
            shrinkage = -min((slack_change / slacks).min(), (dual_change[loose] / loose_duals).min())
            length = 1 / max(1, shrinkage / _STEP_FRACTION)
            return _Point(whole[: self._size], slack_change, dual_change), length

        guess, length = direction(-slacks, accuracy=0.2)
        now = slacks @ loose_duals
        reached = (slacks + length * guess.slacks) @ (loose_duals + length * guess.duals[loose])
        centre = (reached / now) ** 3 * now / len(slacks)
        target = (centre - guess.slacks * guess.duals[loose]) / loose_duals - slacks
        change, length = direction(target, accuracy=0.05)
        return _Point(*(old + length * step for old, step in zip(point, change, strict=True)))

    def _factor(self, curvature: Floats, ratios: Floats) -> qdldl.Solver:
        diagonal = np.concatenate([curvature, np.full(len(self._offsets), -_REGULARISATION)])
        diagonal[self._size + self._loose] = -ratios - _REGULARISATION**2
        self._system.data[self._system.indptr[1:] - 1] = diagonal
        try:
            if self._factors is None:
                self._factors = qdldl.Solver(self._system, upper=True)
            else:
                self._factors.update(self._system, upper=True)
        except RuntimeError as zero_pivot:
            raise FloatingPointError from zero_pivot
        return self._factors


def _upper_triangle(rows: sparse.csr_array) -> sparse.csc_matrix:
    """The pattern of [[I, rows'], [0, I]], whose diagonal ends each column."""
    height, width = rows.shape
    ends = rows.indptr[1:]
    indices = np.concatenate([np.arange(width), np.insert(rows.indices, ends, width + np.arange(height))])
    data = np.concatenate([np.ones(width), np.insert(rows.data, ends, 1.0)])
    starts = np.concatenate([np.arange(width), width + rows.indptr + np.arange(height + 1)])
    return sparse.csc_matrix((data, indices, starts), shape=(width + height, width + height))


def _solve_system(
    factors: qdldl.Solver, risk: Expansion, right: Floats, curvature: Floats, accuracy: float
) -> Floats:
    """Conjugate gradients on the Newton system, preconditioned by the factors of its sparse part."""
    size = len(curvature)
    answer: Floats = factors.solve(right)
    if not risk.value:
        return answer
    enough = accuracy**2 * (curvature @ answer[:size] ** 2)
    residual = -risk.off_diagonal(answer[:size])
    padded = np.zeros(len(right))
    direction, sparse_image, last_error = np.zeros(len(right)), np.zeros(size), np.inf
    for _ in range(_MAX_GRADIENT_STEPS):
        padded[:size] = residual
        correction = factors.solve(padded)
        error = residual @ correction[:size]
        if error <= enough:
            break
        direction = correction + error / last_error * direction
        sparse_image = residual + error / last_error * sparse_image
        image = sparse_image + risk.off_diagonal(direction[:size])
        length = error / (direction[:size] @ image)
        answer += length * direction
        residual, last_error = residual - length * image, error
    return answer
