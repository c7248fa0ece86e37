"""How much of the price box a program holds. It starts with none, and grows until it is exact."""

from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.solvers.adversaries import BallInBox

_OUTSIDE = 1 + 1e-7
_NEAR_EDGE = 0.7
# The worst price for full output this far past the box's end means that the optimum's is past it too.
_SURELY_OUTSIDE = 1.3
# With a factor of up to this many entries, cones over the whole box cost less than a second solve.
_SMALL_FACTOR = 12_000
# Past this, the box rather than the moments tends to set the worst price, and the norms are not smooth.
_WATCHED_PER_DIRECTION = 3


@dataclass(frozen=True, eq=False)
class Sales:
    """What is sold: a variable for each price whose box is watched, and the image of all the others."""

    watched: Flags  # [price]
    watched_columns: Ints
    other_columns: Ints
    other_loadings: Floats  # [other column, direction]
    largest_mw: float


class Relaxation:
    def __init__(self, tails: TailSet) -> None:
        self.tails, self._moments = tails, tails.ambiguity.moments
        self.watched: Flags = np.zeros(len(self._moments.mean), bool)
        self.exact_rest = False  # whether the watched box holds the rest point too
        self.has_kinks = False  # if so, norms will not do
        self.adversary: BallInBox | None = None  # where the last solve left it

    @property
    def is_ball_in_box(self) -> bool:
        """If so, `TailSet.adversary` holds all of the box that matters."""
        return self.tails.blocks == 1 and not self.exact_rest

    def anticipate(self, sold_mw: Floats) -> None:
        """Spare a solve where sales like these show that the box will bind."""
        guess = self.tails.worst_without_box(sold_mw @ self._moments.factor)
        if self._box_use(guess.tail).max() > _SURELY_OUTSIDE:
            self.tighten(guess)

    def tighten(self, worst: TwoPoints, by_cones: bool = False) -> bool:
        """The certificate: false if both points lie in the box, for then the relaxation was exact."""
        tail_use, rest_use = self._box_use(worst.tail), self._box_use(worst.rest)
        if by_cones:  # the solver held these to its own tolerance
            tail_use[self.watched] = 0
            rest_use[self.watched & self.exact_rest] = 0
        if tail_use.max() <= _OUTSIDE:
            if rest_use.max() <= _OUTSIDE:
                return False
            self.exact_rest = self.has_kinks = True
        is_small = self._moments.factor.size <= _SMALL_FACTOR
        has_stalled = bool((tail_use[self.watched] > _OUTSIDE).any())
        near = self._moments.rise > 0 if is_small else np.maximum(tail_use, rest_use) > _NEAR_EDGE
        self.watched = self.watched | near
        is_boxed_in = self.watched.sum() > _WATCHED_PER_DIRECTION * self._moments.rank
        self.has_kinks |= self.tails.blocks == 1 or is_small or has_stalled or bool(is_boxed_in)
        return True

    def _box_use(self, point: Floats) -> Floats:
        return self._moments.box_use(self._moments.factor @ point)
