"""How much of the price box a program holds. It starts with none, and grows until it is exact."""

import numpy as np

from hedgewatt.aliases import Flags
from hedgewatt.models.tail.tail_set import TailSet, TwoPoints

_OUTSIDE = 1 + 1e-7
_NEAR_EDGE = 0.7
# Up to this many prices, holding the whole box costs less than a second solve.
_FEW_PRICES = 300


class Relaxation:
    def __init__(self, tails: TailSet) -> None:
        self._moments = tails.ambiguity.moments
        self.watched: Flags = np.zeros(len(self._moments.mean), bool)
        self.exact_rest = False  # whether the watched box holds the rest point too

    def tighten(self, worst: TwoPoints) -> bool:
        """The certificate: false if both points lie in the box, for then the relaxation was exact."""
        tail_use, rest_use = (
            self._moments.box_use(self._moments.factor @ xi) for xi in (worst.tail, worst.rest)
        )
        unwatched = ~self.watched
        if (tail_use[unwatched] <= _OUTSIDE).all():
            if (rest_use[unwatched if self.exact_rest else slice(None)] <= _OUTSIDE).all():
                return False
            self.exact_rest = True
        if len(self.watched) <= _FEW_PRICES:
            self.watched = self._moments.rise > 0
        else:
            self.watched = self.watched | (np.maximum(tail_use, rest_use) > _NEAR_EDGE)
        return True
