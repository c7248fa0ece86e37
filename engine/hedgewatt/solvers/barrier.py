"""The fast path: a predictor-corrector barrier method for a quadratic program plus a convex risk.

A general conic solver factors the dense price factor at every step, and cannot start warm. Here only
the sparse constraints are factored, and the risk adds its own part to each step. An answer counts only
when weak duality proves it; otherwise the caller turns to Clarabel.
"""

from typing import NamedTuple

import numpy as np
import qdldl
from scipy import sparse

from hedgewatt.aliases import Floats
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.pairs import step_length, until_breakdown
from hedgewatt.solvers.program import Matrices, Solution
from hedgewatt.solvers.risk import Risk, Tangent

_GAP = 1e-9
_LEAST_COMPLEMENTARITY = 1e-10  # any less only costs the risk's own pairs their precision
_STALLED_GAP = 1e-7  # counts where rounding keeps the gap above the complementarity
_INFEASIBILITY = 1e-10  # of a row's range
_COLD_START_PUSH = 0.3
_RIGID = 1e20  # the curvature that keeps a fixed variable exactly in place
_MAX_STEPS = 40
_MOST_MISSES = 3  # in a row, of a risk's guesses; then it is asked for no more
# These keep the pivots stable. They slow the steps, but do not move the optimum.
_VARIABLE_SHIFT, _INEQUALITY_SHIFT, _EQUALITY_SHIFT = 1e-8, 1e-7, 1e-6


class _Point(NamedTuple):
    values: Floats
    slacks: Floats  # of the inequalities only
    duals: Floats


class Barrier:
    """Solves one program, all of whose variables have bounds, for one risk or weight after another.

    `cost_scale` is about a hundredth of the cost's range. The gap is relative to at least that.
    """

    def __init__(self, matrices: Matrices, cost_scale: float) -> None:
        self._matrices, self._cost_scale = matrices, cost_scale
        extended = matrices.with_bounds_as_rows(has_fixed=False)
        self._rows, self._columns, self._offsets = extended.rows, extended.rows.T, extended.offsets
        is_equality = extended.is_equality
        # A slice copies nothing.
        self._loose = np.flatnonzero(~is_equality) if is_equality.any() else np.s_[:]
        self._row_ranges = abs(self._rows) @ (matrices.high - matrices.low) + 1
        self._size = len(matrices.linear)
        self._money_per_variable = 100 * cost_scale / self._size
        self._curvature = 2 * matrices.quadratic + _VARIABLE_SHIFT
        self._curvature[matrices.low == matrices.high] = _RIGID
        # A bound's row has one entry, so it is eliminated by hand, and only the others are factored.
        self._general, self._system = len(matrices.offsets), _upper_triangle(matrices.rows)
        first = self._rows.indptr[self._general]
        self._bounded, self._signs = self._rows.indices[first:].astype(int), self._rows.data[first:]
        self._factors: qdldl.Solver | None = None
        self._last: tuple[Risk, Solution] | None = None
        self._misses = 0

    def solve(self, risk: Risk, weight: float, deadline: Deadline) -> Solution | None:
        """The optimum with `weight` times the risk added to the cost, or None if it was not proved."""
        last, self._last = self._last, None
        starts = (last[1], None) if last and last[0] is risk else (None,)
        if not starts[0]:
            self._misses = 0
        elif solution := self._follow(starts[0], risk, weight):
            self._last = risk, solution
            return solution
        for start in starts:
            push = risk.warm_push if start else _COLD_START_PUSH
            with until_breakdown():
                point = self._start_near(start, push) if start else self._cold_start()
                risk.start(point.values, weight, push * self._money_per_variable, start is not None)
                if solution := self._iterate(point, risk, deadline):
                    self._last = risk, solution
                    return solution
        return None

    def _follow(self, last: Solution, risk: Risk, weight: float) -> Solution | None:
        """The risk's own guess, if it passes the same proof as an iterate."""
        if self._misses == _MOST_MISSES:
            return None
        self._misses += 1
        with until_breakdown():
            if guess := risk.follow(self._matrices, self._money_per_variable, last, weight):
                values, row_duals = np.clip(guess[0], self._matrices.low, self._matrices.high), guess[1]
                excess = self._rows @ values - self._offsets
                excess[self._loose] = np.maximum(excess[self._loose], 0)
                tangent = risk.tangent(values)
                point = _Point(values, excess[:0], self._with_bounds_duals(values, row_duals, tangent))
                if solution := self._proved(point, risk, tangent, excess, _GAP):
                    self._misses = 0
                    return solution
        return None

    def _with_bounds_duals(self, values: Floats, row_duals: Floats, tangent: Tangent) -> Floats:
        duals = np.concatenate([row_duals, np.zeros(len(self._offsets) - len(row_duals))])
        duals[len(row_duals) :] = -(self._rows @ self._stationarity(values, duals, tangent))[len(row_duals) :]
        duals[self._loose] = np.maximum(duals[self._loose], 0)
        return duals

    def _cold_start(self) -> _Point:
        values = (self._matrices.low + self._matrices.high) / 2
        slacks = np.maximum(self._offsets - self._rows @ values, 0.2 * self._row_ranges)[self._loose]
        duals = np.zeros(len(self._offsets))
        duals[self._loose] = _COLD_START_PUSH * self._money_per_variable / slacks
        return _Point(values, slacks, duals)

    def _start_near(self, last: Solution, push: float) -> _Point:
        """Keep the difference of each scaled slack and dual, and make their product the same for all."""
        ranges, duals = self._row_ranges[self._loose], last.duals.copy()
        slacks = (self._offsets - self._rows @ last.values)[self._loose]
        difference = slacks / ranges - duals[self._loose] * ranges / self._money_per_variable
        larger = (abs(difference) + np.sqrt(difference**2 + 4 * push)) / 2
        slacks = ranges * np.where(difference > 0, larger, push / larger)
        duals[self._loose] = push * self._money_per_variable / slacks
        return _Point(last.values, slacks, duals)

    def _iterate(self, point: _Point, risk: Risk, deadline: Deadline) -> Solution | None:
        for _ in range(_MAX_STEPS):
            deadline.remaining_s()
            values, slacks, duals = point
            tangent = risk.tangent(values)
            _, scale = self._cost(values, tangent)
            excess = self._rows @ values - self._offsets
            excess[self._loose] += slacks
            now = float(slacks @ duals[self._loose]) + risk.complementarity()
            if now < _GAP * scale:
                gap = _STALLED_GAP if now < 2 * _LEAST_COMPLEMENTARITY * scale else _GAP
                if solution := self._proved(point, risk, tangent, excess, gap):
                    return solution
            if not (len(slacks) or risk.pairs):
                return None
            point = self._step(point, risk, tangent, excess, now, _LEAST_COMPLEMENTARITY * scale)
        return None

    def _cost(self, values: Floats, tangent: Tangent) -> tuple[float, float]:
        """Without the risk, and the money that the gap is relative to."""
        matrices = self._matrices
        plain = matrices.constant + float(values @ (matrices.linear + matrices.quadratic * values))
        return plain, max(abs(plain + tangent.constant + float(tangent.gradient @ values)), self._cost_scale)

    def _proved(
        self, point: _Point, risk: Risk, tangent: Tangent, excess: Floats, gap: float
    ) -> Solution | None:
        if not (abs(excess) < _INFEASIBILITY * self._row_ranges).all():
            return None
        (plain, scale), bound = self._cost(point.values, tangent), self._lower_bound(tangent, point.duals)
        if not plain + risk.most() - bound < gap * scale:
            return None
        return Solution(np.clip(point.values, self._matrices.low, self._matrices.high), point.duals, bound)

    def _stationarity(self, values: Floats, duals: Floats, tangent: Tangent) -> Floats:
        gradient = self._matrices.linear + 2 * self._matrices.quadratic * values + tangent.gradient
        return np.asarray(gradient + self._columns @ duals)

    def _lower_bound(self, tangent: Tangent, duals: Floats) -> float:
        """The risk lies above its tangent, so this Lagrangian bound holds at any iterate."""
        matrices = self._matrices
        row_duals = duals * (np.arange(len(duals)) < self._general)  # the bounds are kept as such
        slopes = matrices.linear + tangent.gradient + self._columns @ row_duals
        best = np.clip(-slopes / np.maximum(2 * matrices.quadratic, 1e-100), matrices.low, matrices.high)
        constant = matrices.constant + tangent.constant - row_duals @ self._offsets
        return float(constant + best @ (slopes + matrices.quadratic * best))

    def _step(
        self, point: _Point, risk: Risk, tangent: Tangent, excess: Floats, now: float, least: float
    ) -> _Point:
        """`now` is the complementarity, and the risk aims at no less than `least`."""
        values, slacks, duals = point
        loose, loose_duals = self._loose, duals[self._loose]
        ratios = slacks / loose_duals
        curvature = self._curvature + tangent.diagonal
        softness = np.full(len(excess), _EQUALITY_SHIFT)
        softness[loose] = ratios + _INEQUALITY_SHIFT
        size, general, stiffness = self._size, self._general, 1 / softness[self._general :]
        diagonal = np.concatenate([curvature + self._by_variable(stiffness), -softness[:general]])
        risk.linearise(self._factor(diagonal).solve, curvature, len(diagonal))
        stationarity = self._stationarity(values, duals, tangent)

        def direction(slack_target: Floats, centre: float | None) -> tuple[_Point, float]:
            right = -excess
            right[loose] -= slack_target
            held = stiffness * right[general:]
            pushed = self._by_variable(self._signs * held) - stationarity
            whole, shrinkage = risk.direction(np.concatenate([pushed, right[:general]]), centre)
            dual_change = np.concatenate(
                [whole[size:], stiffness * self._signs * whole[self._bounded] - held]
            )
            slack_change = slack_target - ratios * dual_change[loose]
            own = -np.minimum(slack_change / slacks, dual_change[loose] / loose_duals).min(initial=0)
            return _Point(whole[:size], slack_change, dual_change), step_length(max(own, shrinkage))

        guess, length = direction(-slacks, None)
        reached = float((slacks + length * guess.slacks) @ (loose_duals + length * guess.duals[loose]))
        reached += risk.complementarity(length)
        degree = len(slacks) + risk.degree
        centre = (reached / now) ** 3 * now / degree
        target = (centre - guess.slacks * guess.duals[loose]) / loose_duals - slacks
        change, length = direction(target, max(centre, least / degree))
        risk.advance(length)
        return _Point(*(old + length * step for old, step in zip(point, change, strict=True)))

    def _by_variable(self, of_bounds: Floats) -> Floats:
        return np.asarray(np.bincount(self._bounded, of_bounds, self._size), float)

    def _factor(self, diagonal: Floats) -> qdldl.Solver:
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
