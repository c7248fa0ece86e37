"""For units that only sell and store nothing: all days and units at once, in the market's whole steps."""

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.assets.fleet import Fleet
from hedgewatt.assets.thermal import ThermalUnits
from hedgewatt.bids.bid import Cleared
from hedgewatt.bids.blocks.best.levels import best_steps
from hedgewatt.bids.blocks.best.runs import best_runs
from hedgewatt.bids.blocks.ties import copies
from hedgewatt.bids.rounding import to_mw
from hedgewatt.bids.rounding.lattice import Lattice, reachable_lattice
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.uncertainty.study import Study

_MOST_RUNS_AT_ONCE = 12_000_000  # a slow unit needs a number for each start, lag and day


def by_recursion(
    study: Study, prices: Floats, precision_mw: float, deadline: Deadline
) -> tuple[Cleared, Flags]:
    """Also says for which units it failed, as it does where a limit leaves no whole step."""
    fleet, days = Fleet(study.case, study.horizon), len(prices)

    def dispatch(lattice: Lattice) -> Floats:
        wanted = best_steps(lattice, fleet.running_cost, prices, precision_mw).reshape(-1, fleet.shape[1])
        repeats = len(wanted) // len(lattice.lowest)
        each = Lattice(*(np.tile(part, (repeats, 1)) for part in vars(lattice).values()))
        return to_mw(each.follow(wanted), precision_mw).reshape(prices.shape)

    least, is_free = fleet.least_pattern, fleet.is_free
    lattice = reachable_lattice(fleet.limits(least | is_free), precision_mw)
    output_mw, is_on = dispatch(lattice), np.tile(least, (days, 1, 1))
    has_failed = (lattice.lowest > lattice.highest).any(axis=1)
    if is_free.any():
        batch = max(1, _MOST_RUNS_AT_ONCE // fleet.shape[1] ** 2)
        batches = [slice(first, first + batch) for first in range(0, days, batch)]
        for thermal, rows in fleet.of_kind(ThermalUnits):
            for own, row in enumerate(rows):
                for some in batches if is_free[row].any() else ():
                    deadline.remaining_s()
                    is_on[some, row] = best_runs(thermal, own, prices[some, row], output_mw[some, row])
        many = copies(study, days)
        limits = Fleet(many.case, many.horizon).limits(is_on.reshape(-1, fleet.shape[1]))
        lattice = reachable_lattice(limits, precision_mw)
        output_mw = dispatch(lattice)
        has_failed |= ((lattice.lowest > lattice.highest).reshape(prices.shape) | (least & ~is_on)).any(
            axis=(0, 2)
        )
    return Cleared(output_mw, is_on), has_failed
