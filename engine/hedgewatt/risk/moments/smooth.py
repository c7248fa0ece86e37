"""The shortfall as a sum of norms, for the barrier method. It holds while the moment bounds bind."""

import numpy as np

from hedgewatt.risk.moments.relaxation import Sales
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.solvers.norms import Norms
from hedgewatt.solvers.program import Program, Solution, rows_like

# The barrier method needs bounds. Where one binds, the worst price leaves the box and the certificate fails.
_REACH = 10.0


class TailNorms:
    """S(v - x) + the norms of L'v, where v differs from the sales x only at the watched prices."""

    def __init__(self, program: Program, tails: TailSet, sales: Sales) -> None:
        moments, count, reach_mw = (
            tails.ambiguity.moments,
            len(sales.watched_columns),
            _REACH * sales.largest_mw,
        )
        hedged = program.variables(count, low=-2 * reach_mw, high=2 * reach_mw)
        changes = program.variables(2, count, low=0, high=reach_mw)
        rows = rows_like(hedged)
        program.equal(
            np.zeros(count),
            (rows, sales.watched_columns, 1.0),
            (rows, changes, [[1], [-1]]),
            (rows, hedged, -1.0),
        )
        loadings = sales.other_loadings
        if count:
            loadings = np.vstack([moments.factor[sales.watched], loadings])
        blocks = np.array_split(loadings, tails.blocks, axis=1)
        self._tails = tails
        self.norms = Norms(
            np.concatenate([hedged, sales.other_columns]),
            [block if block.flags.forc else block.copy() for block in blocks],
            tails.radii,
            changes.ravel(),
            np.concatenate([moments.rise[sales.watched], moments.fall[sales.watched]]),
        )

    def worst(self, solution: Solution) -> TwoPoints:
        values = solution.values[self.norms.columns]
        return self._tails.worst_without_box(np.concatenate([values @ block for block in self.norms.blocks]))
