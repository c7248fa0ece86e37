"""Slacks and their duals in a barrier method: how a Newton step moves them, and how far it may go.

A step changes the duals by `aim - duals - stiffness @ slack_change`. The predictor aims at zero.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from hedgewatt.aliases import Floats

_STEP_FRACTION = 0.995


@contextmanager
def until_breakdown() -> Iterator[None]:
    """Ends the block where an iteration diverges, as on an infeasible program, or runs out of digits."""
    with np.errstate(over="raise", divide="raise", invalid="raise"), suppress(FloatingPointError):
        yield


def step_length(shrinkage: float) -> float:
    return 1 / max(1, shrinkage / _STEP_FRACTION)


class Pairs(ABC):
    """On the central path, their products sum to `degree` times the centre."""

    def __init__(self, slacks: Floats, duals: Floats, degree: float) -> None:
        self.slacks, self.duals, self.degree = slacks, duals, degree
        self.slack_change = self.dual_change = self._aim = self._zeros = np.zeros(len(slacks))

    def aim(self, centre: float | None) -> Floats:
        """For the next step. Without a centre, it is the predictor's."""
        self._aim = self._zeros if centre is None else self._corrected(centre)
        return self._aim

    @abstractmethod
    def _corrected(self, centre: float) -> Floats:
        """The aim at products of `centre`, with the predictor's second-order error taken off."""

    @abstractmethod
    def step(self, slack_change: Floats) -> float:
        """Returns one over the share of the step at which a slack or a dual is used up."""

    def product(self, length: float = 0.0) -> float:
        """The complementarity after this share of the step."""
        if not length:
            return float(self.slacks @ self.duals)
        return float((self.slacks + length * self.slack_change) @ (self.duals + length * self.dual_change))

    def advance(self, length: float) -> None:
        self.slacks = self.slacks + length * self.slack_change
        self.duals = self.duals + length * self.dual_change


class Inequalities(Pairs):
    def __init__(self, slacks: Floats, duals: Floats) -> None:
        super().__init__(slacks, duals, len(slacks))

    def stiffness(self) -> Floats:
        self._stiffness = self.duals / self.slacks
        return self._stiffness

    def _corrected(self, centre: float) -> Floats:
        return (centre - self.slack_change * self.dual_change) / self.slacks

    def step(self, slack_change: Floats) -> float:
        self.slack_change = slack_change
        self.dual_change = self._aim - self.duals - self._stiffness * slack_change
        return -float(min((slack_change / self.slacks).min(), (self.dual_change / self.duals).min()))


class SecondOrderCone(Pairs):
    """The first entry bounds the length of the others. Steps use the scaling of Nesterov and Todd (1997)."""

    def stiffness(self) -> tuple[float, Floats]:
        """`(a, u)`: for a change `d` of all but the first slack, it is `a (d + 2 u (u.d))` on the others."""
        self._slack_size, self._dual_size = _size(self.slacks), _size(self.duals)
        slacks, duals = self.slacks / self._slack_size, self.duals / self._dual_size
        self._axis = (_mirrored(slacks) + duals) / math.sqrt(2 + 2 * float(slacks @ duals))
        return self._dual_size / self._slack_size, self._axis[1:]

    def _corrected(self, centre: float) -> Floats:
        scaled, slack_change = _boosted(self._axis, self.slacks), _boosted(self._axis, self.slack_change)
        dual_change = _boosted(_mirrored(self._axis), self.dual_change)
        first = self.degree * centre - float(slack_change @ dual_change)
        wanted = -slack_change[0] * dual_change - dual_change[0] * slack_change
        # Divide by `scaled`, in the cone's algebra.
        head = (scaled[0] * first - scaled[1:] @ wanted[1:]) / self._slack_size**2
        quotient = (wanted - head * scaled) / scaled[0]
        quotient[0] = head
        return _boosted(self._axis, quotient)

    def step(self, slack_change: Floats) -> float:
        pushed = 2 * float(self._axis @ slack_change) * self._axis - _mirrored(slack_change)
        self.slack_change = slack_change
        self.dual_change = self._aim - self.duals - self._dual_size / self._slack_size * pushed
        return max(
            _shrinkage(self.slacks, self._slack_size, slack_change),
            _shrinkage(self.duals, self._dual_size, self.dual_change),
        )


def _mirrored(point: Floats) -> Floats:
    image = -point
    image[0] = point[0]
    return image


def _size(point: Floats) -> float:
    head, length = float(point[0]), math.sqrt(point[1:] @ point[1:])
    if head <= length:  # rounding has reached the cone's edge
        raise FloatingPointError
    return math.sqrt((head - length) * (head + length))


def _boosted(axis: Floats, point: Floats) -> Floats:
    """The hyperbolic rotation that takes (1, 0, ..., 0) to `axis`."""
    head = float(axis @ point)
    image = point + (point[0] + head) / (1 + axis[0]) * axis
    image[0] = head
    return image


def _shrinkage(point: Floats, size: float, change: Floats) -> float:
    seen = _boosted(_mirrored(point) / size, change)
    return (math.sqrt(seen[1:] @ seen[1:]) - float(seen[0])) / size
