"""Worst-case CVaR from below, one price direction at a time.

A cut is exact for one mix of sales. Where spreading sales over the units matters, the master escapes each
cut by another mix, and needs very many. Here each cut also leaves a tangent in every direction, and the
tangents of different cuts combine freely. The price is a dense block of rows.
"""

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.risk.moments.tail_set import TailSet
from hedgewatt.risk.moments.tail_term import TailTerm
from hedgewatt.risk.term import RiskTerm
from hedgewatt.solvers.program import Program, rows_like

# Tangents lie at least this far apart, where a typical direction's part in a worst price is 1.
_SPACING = 0.1
# With more entries in the factor, the dense rows slow HiGHS by more than they save.
_LARGEST_FACTOR = 60_000


class Lifting:
    """`shortfall >= S(v - sold) + the sum over blocks of radius |L'v|`, with each norm split by direction.

    The mean of `y_i^2` is at most `t^2` if `y_i^2 <= s_i t` and the mean of `s_i` is at most `t`.
    """

    def __init__(self, program: Program, tails: TailSet, radii: Floats, sold: Ints, shortfall: int) -> None:
        self._factor, block = tails.ambiguity.moments.factor, tails.block_of_direction
        sizes, rank = np.bincount(block), len(block)
        self._stretch = (np.sqrt(sizes) / radii)[block]
        self._touching = np.zeros((1, rank))
        hedged, changes = program.variables(len(sold)), program.variables(2, len(sold), low=0)
        self._images, self._squares = program.variables(rank), program.variables(rank, low=0)
        norms = program.variables(len(sizes), low=0)
        self._norm_of_direction = norms[block]
        rows = rows_like(sold)
        program.equal(
            np.zeros(len(sold)), (rows, sold, 1.0), (rows, changes, [[1], [-1]]), (rows, hedged, -1.0)
        )
        rows, loadings = rows_like(block), self._factor * (radii * np.sqrt(sizes))[block]
        program.equal(np.zeros(rank), (rows, hedged[:, None], loadings), (rows, self._images, -1.0))
        program.at_most(np.zeros(len(sizes)), (block, self._squares, 1.0), (rows_like(sizes), norms, -sizes))
        program.at_most([0.0], (0, norms, 1.0), (0, changes, _safe_box(tails, radii)), (0, shortfall, -1.0))

    @classmethod
    def of(cls, program: Program, term: RiskTerm, sold: Ints, shortfall: int) -> "Lifting | None":
        """None for a term that it does not suit. APP1's radii are those for the reference position."""
        if not (isinstance(term, TailTerm) and 0 < term.portfolio.moments.factor.size <= _LARGEST_FACTOR):
            return None
        tails, image = term.tails, term.portfolio.reference_mw @ term.portfolio.moments.factor
        radii = tails.radii(np.maximum(tails.lengths(image), 1e-100))
        return cls(program, tails, radii, sold, shortfall) if _safe_box(tails, radii).min() >= 0 else None

    def touch(self, program: Program, moves: Floats) -> None:
        """Add the tangents of the worst price move `moves`. Any tangent is valid."""
        slopes = -self._stretch * (moves @ self._factor) / (self._factor**2).sum(axis=0)
        is_new = abs(self._touching - slopes).min(axis=0) > _SPACING
        self._touching = np.vstack([self._touching, slopes * is_new])
        rows = rows_like(slopes[is_new])
        program.at_most(
            np.zeros(len(rows)),
            (rows, self._images[is_new], 2 * slopes[is_new]),
            (rows, self._norm_of_direction[is_new], -(slopes[is_new] ** 2)),
            (rows, self._squares[is_new], -1.0),
        )


def _safe_box(tails: TailSet, radii: Floats) -> Floats:
    """How far the tail price may [rise, fall] with the other point of its distribution still in the box.

    In each block the other point is a fixed multiple of the tail point, the other way.
    """
    moments, block = tails.ambiguity.moments, tails.block_of_direction
    on_edge = (radii / np.sqrt(np.bincount(block)))[block]
    multiples = tails.lengths(tails.nearest_rest(on_edge)) / radii
    reaches = np.array([tails.lengths(loadings) for loadings in moments.factor]) * radii
    unevenness = reaches @ (multiples.max() - multiples)
    box = np.array([moments.rise, moments.fall])
    return np.minimum(box, (box[::-1] - unevenness) / max(multiples.max(), 1e-12))
