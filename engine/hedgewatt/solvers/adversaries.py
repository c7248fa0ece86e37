"""Risk as the best reply of an adversary, who picks the price moves from a convex set.

An adversary's point stays strictly inside its set, so its moves always understate the shortfall, and its
duals always give a bound that overstates it. The two meet at the worst moves.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy.linalg import blas, lapack

from hedgewatt.aliases import Floats
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.pairs import Inequalities, Pairs, SecondOrderCone, step_length

_MAX_STEPS = 50
_START_SHARE = 0.3  # of a price's part in the shortfall, as the first product of each slack and its dual
_RETREAT = 1e-2  # from the set's edge, for a warm start
_PIVOT_FLOOR = 1e-14


class Adversary(ABC):
    """Minimises `sold.(loadings @ point)`. With H the barrier's Hessian, a root is a T with T T' = 1 / H."""

    loadings: Floats  # [price, coordinate]
    point: Floats
    pairs: tuple[Pairs, ...]
    _change: Floats

    @property
    def moves(self) -> Floats:
        return self.loadings @ self.point

    @abstractmethod
    def start(self, sold: Floats, centre: float) -> None:
        """From the middle of the set, with products of slack and dual of about `centre`."""

    @abstractmethod
    def retreat(self, centre: float) -> None:
        """Move an optimum off the set's edge, to start the next solve."""

    @abstractmethod
    def most_shortfall(self, sold: Floats) -> float: ...

    @abstractmethod
    def linearise(self) -> None: ...

    @abstractmethod
    def scaled(self, slopes: Floats) -> Floats:
        """`slopes @ T`, of a vector or of each row."""

    @abstractmethod
    def pull(self, sold: Floats, centre: float | None) -> Floats:
        """The step against a fixed position, before T. Without a centre, it is the predictor's."""

    @abstractmethod
    def step(self, scaled: Floats) -> float:
        """Prepare the step `T @ scaled`. Returns one over the share of it that stays inside."""

    def advance(self, length: float) -> None:
        self.point = self.point + length * self._change
        for pairs in self.pairs:
            pairs.advance(length)

    def gap(self, sold: Floats) -> float:
        """How much worse than the present moves the worst can be."""
        return self.most_shortfall(sold) + float(sold @ self.moves)

    def reply(self, sold: Floats, tolerance: float, deadline: Deadline) -> None:
        """Go towards the worst moves for a fixed position, until the gap is this small or digits run out."""
        self.start(sold, _START_SHARE * float(np.linalg.norm(sold @ self.loadings)) / len(sold))
        degree = sum(pairs.degree for pairs in self.pairs)
        for _ in range(_MAX_STEPS):
            deadline.remaining_s()
            now = sum(pairs.product() for pairs in self.pairs)
            if now < tolerance and (self.gap(sold) < tolerance or now < tolerance / 100):
                return
            self.linearise()
            length = step_length(self.step(self.pull(sold, None)))
            reached = sum(pairs.product(length) for pairs in self.pairs)
            self.advance(step_length(self.step(self.pull(sold, (reached / now) ** 3 * now / degree))))


class Ball(Adversary):
    """Moves `factor @ point`, with the point no longer than `radius`."""

    def __init__(self, factor: Floats, radius: float) -> None:
        self.loadings, self.radius = factor, radius

    def start(self, sold: Floats, centre: float) -> None:
        self._start_cone(sold @ self.loadings, centre)

    def _start_cone(self, image: Floats, centre: float) -> None:
        degree = len(self.loadings)  # it holds back every price, and so must not near its edge first
        self.point = np.zeros(len(image))
        head = math.sqrt(image @ image) + degree * centre / self.radius
        self._cone = SecondOrderCone(np.r_[self.radius, self.point], np.r_[head, image], degree)
        self.pairs = (self._cone,)

    def retreat(self, centre: float) -> None:
        self.point = (1 - _RETREAT) * self.point
        cone = self._cone
        cone.slacks[1:] = self.point
        cone.duals[0] += max(_RETREAT * cone.duals[0], cone.degree * centre / self.radius)

    def most_shortfall(self, sold: Floats) -> float:
        image = sold @ self.loadings
        return self.radius * math.sqrt(image @ image)

    def linearise(self) -> None:
        stiffness, self._axis = self._cone.stiffness()
        stretch = math.sqrt(1 + 2 * float(self._axis @ self._axis))
        self._scale, self._bend = 1 / math.sqrt(stiffness), 2 / (stretch * (1 + stretch))

    def scaled(self, slopes: Floats) -> Floats:
        return self._scale * (slopes - (self._bend * (slopes @ self._axis))[..., None] * self._axis)

    def pull(self, sold: Floats, centre: float | None) -> Floats:
        return self.scaled(self._cone.aim(centre)[1:] - sold @ self.loadings)

    def step(self, scaled: Floats) -> float:
        return self._step_cone(self.scaled(scaled))

    def _step_cone(self, change: Floats) -> float:
        self._change = change
        return self._cone.step(np.concatenate([[0.0], change]))


class BallInBox(Ball):
    """No move goes past its `rise` or `fall` either."""

    def __init__(self, factor: Floats, radius: float, rise: Floats, fall: Floats) -> None:
        super().__init__(factor, radius)
        # A price that cannot move has no loadings, so any room will do.
        self.room = np.where(factor.any(axis=1), np.maximum([rise, fall], 1e-12), 1.0).ravel()

    def start(self, sold: Floats, centre: float) -> None:
        self._start_cone(np.zeros(self.loadings.shape[1]), centre)
        self._box = Inequalities(self.room, centre / self.room + np.maximum(np.r_[-sold, sold], 0))
        self.pairs = (self._cone, self._box)

    def retreat(self, centre: float) -> None:
        super().retreat(centre)
        box = self._box
        box.slacks = box.slacks + _RETREAT * (self.room - box.slacks)
        box.duals = np.maximum(box.duals, centre / box.slacks)

    @property
    def box_duals(self) -> Floats:
        """Of each rise, and then of each fall."""
        return self._box.duals

    def move_to(self, point: Floats, box_duals: Floats, multiplier: float) -> None:
        """To an optimum that was found elsewhere, with this multiplier of the ball. It stays in the set."""
        moves = self.loadings @ point
        moves = np.concatenate([moves, -moves])
        excess = max(1.0, math.sqrt(point @ point) / self.radius, float((moves / self.room).max()))
        self.point = point / excess
        self._cone.slacks[1:] = self.point
        self._cone.duals = multiplier * np.concatenate([[self.radius], -self.point])
        self._box.slacks, self._box.duals = self.room - moves / excess, box_duals

    def most_shortfall(self, sold: Floats) -> float:
        held = _net(self._box.duals)
        return self.moment_part(sold) + float(np.maximum(np.concatenate([held, -held]), 0) @ self.room)

    def moment_part(self, sold: Floats) -> float:
        """Of the shortfall, the part that grows with the radius."""
        return super().most_shortfall(sold + _net(self._box.duals))

    def linearise(self) -> None:
        stiffness, axis = self._cone.stiffness()
        up, down = self._box.stiffness().reshape(2, -1)
        hessian = blas.dsyrk(1.0, self.loadings.T * np.sqrt(up + down))
        hessian = blas.dsyr(2 * stiffness, axis, a=hessian, overwrite_a=True)
        self._upper = cholesky(hessian, stiffness)

    def scaled(self, slopes: Floats) -> Floats:
        solved: Floats = lapack.dtrtrs(self._upper, slopes.T, trans=1)[0]
        return solved.T

    def pull(self, sold: Floats, centre: float | None) -> Floats:
        return super().pull(sold + _net(self._box.aim(centre)), centre)

    def step(self, scaled: Floats) -> float:
        change = lapack.dtrtrs(self._upper, scaled)[0]
        moves = self.loadings @ change
        return max(self._step_cone(change), self._box.step(np.concatenate([-moves, moves])))


class TailMix(Adversary):
    """The mean move of any `count` of the samples, which may count in part."""

    def __init__(self, moves: Floats, count: float) -> None:
        self.loadings, self._count = moves.T, count

    def start(self, sold: Floats, centre: float) -> None:
        samples, losses = self.loadings.shape[1], -(sold @ self.loadings)
        self.point = np.full(samples, 1 / samples)
        self._middle = slacks = np.r_[1 / self._count - self.point, self.point]
        excess = losses - np.sort(losses)[-math.ceil(self._count)]
        self._shares = Inequalities(slacks, centre / slacks + np.maximum(np.r_[excess, -excess], 0))
        self.pairs = (self._shares,)

    def retreat(self, centre: float) -> None:
        shares = self._shares
        shares.slacks = shares.slacks + _RETREAT * (self._middle - shares.slacks)
        shares.duals = np.maximum(shares.duals, centre / shares.slacks)
        self.point = shares.slacks[len(self.point) :]

    def most_shortfall(self, sold: Floats) -> float:
        worst_first = np.sort(sold @ self.loadings)
        return -float(np.clip(self._count - np.arange(len(worst_first)), 0, 1) @ worst_first) / self._count

    def linearise(self) -> None:
        up, down = self._shares.stiffness().reshape(2, -1)
        self._freedom = 1 / np.sqrt(up + down)
        self._weights = self._freedom**2 / (self._freedom @ self._freedom)

    def scaled(self, slopes: Floats) -> Floats:
        """The shares sum to one, so only the differences between slopes count."""
        return (slopes - (slopes @ self._weights)[..., None]) * self._freedom

    def pull(self, sold: Floats, centre: float | None) -> Floats:
        return self.scaled(-(sold @ self.loadings) - _net(self._shares.aim(centre)))

    def step(self, scaled: Floats) -> float:
        change = scaled * self._freedom
        self._change = change = change - change.sum() * self._weights
        return self._shares.step(np.concatenate([-change, change]))


def cholesky(matrix: Floats, shift: float) -> Floats:
    """The upper factor of `matrix + shift I`, from the upper triangle. It spoils `matrix`."""
    diagonal = np.einsum("ii->i", matrix)
    diagonal += shift + _PIVOT_FLOOR * diagonal
    upper, failure = lapack.dpotrf(matrix, overwrite_a=True, clean=False)
    if failure:
        raise FloatingPointError
    return np.asarray(upper)


def _net(both_ways: Floats) -> Floats:
    """The upper limits' entries less the lower limits'."""
    half = len(both_ways) // 2
    return both_ways[:half] - both_ways[half:]
