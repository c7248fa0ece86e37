"""What the barrier method asks of the part of the cost that is not in its matrices."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.solvers.pairs import Pairs
from hedgewatt.solvers.program import Matrices, Solution


@dataclass(frozen=True, eq=False)
class Exposure:
    """A position: each of `columns` adds to the entry that `prices` names, and `forward` comes off."""

    columns: Ints
    prices: Ints
    forward: Floats

    def summed(self, entries: Floats) -> Floats:
        return np.asarray(np.bincount(self.prices, entries, len(self.forward)), float)

    def at(self, values: Floats) -> Floats:
        return self.summed(values[self.columns]) - self.forward


class Tangent(NamedTuple):
    """The risk is nowhere below `constant + gradient.z`."""

    gradient: Floats
    constant: float
    diagonal: Floats | float  # curvature for the factors to hold


class Risk(ABC):
    """A convex function of the variables. Each step calls the methods after `start` in turn."""

    weight: float
    warm_push: float  # an optimum hugs its constraints, and must be moved off them to restart well
    pairs: Sequence[Pairs] = ()  # its own slacks and duals, before the weight

    @property
    def degree(self) -> float:
        return sum(pairs.degree for pairs in self.pairs)

    def complementarity(self, length: float = 0.0) -> float:
        """After this share of the step."""
        return self.weight * sum(pairs.product(length) for pairs in self.pairs)

    def follow(
        self, matrices: Matrices, money: float, last: Solution, weight: float
    ) -> tuple[Floats, Floats] | None:
        """A quick guess, from the last optimum, at the values and the rows' duals for a new weight."""
        return None

    @abstractmethod
    def start(self, values: Floats, weight: float, centre: float, is_warm: bool) -> None:
        """`centre` is the product of each slack and its dual."""

    @abstractmethod
    def tangent(self, values: Floats) -> Tangent: ...

    @abstractmethod
    def most(self) -> float:
        """The weighted risk at the tangent's point is no more than this."""

    @abstractmethod
    def linearise(self, solve: Callable[[Floats], Floats], curvature: Floats, height: int) -> None:
        """`solve` takes vectors of this height, and leaves out the risk but for its diagonal."""

    @abstractmethod
    def direction(self, right: Floats, centre: float | None) -> tuple[Floats, float]:
        """The whole system's solution, and one over the share of it that the risk's pairs allow."""

    @abstractmethod
    def advance(self, length: float) -> None: ...
