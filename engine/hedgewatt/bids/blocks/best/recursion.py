"""For units that only sell and store nothing: all days and units at once, in the market's whole steps."""

from itertools import product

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

    lattice = reachable_lattice(fleet.limits(fleet.least_pattern | fleet.is_free), precision_mw)
    output_mw, is_wrong = dispatch(lattice), (lattice.lowest > lattice.highest)[None]
    is_on = _patterns(fleet, prices, output_mw, deadline)
    if fleet.is_free.any():
        limits = Fleet(copies(study, days).case, study.horizon).limits(is_on.reshape(-1, fleet.shape[1]))
        lattice = reachable_lattice(limits, precision_mw)
        output_mw, is_empty = dispatch(lattice), (lattice.lowest > lattice.highest).reshape(prices.shape)
        is_wrong = is_wrong | is_empty | (fleet.least_pattern & ~is_on)
    return Cleared(output_mw, is_on), np.asarray(is_wrong.any(axis=(0, 2)))


def _patterns(fleet: Fleet, prices: Floats, running_mw: Floats, deadline: Deadline) -> Flags:
    is_on, is_free = np.tile(fleet.least_pattern, (len(prices), 1, 1)), fleet.is_free
    batch = max(1, _MOST_RUNS_AT_ONCE // fleet.shape[1] ** 2)
    for thermal, rows in fleet.of_kind(ThermalUnits):
        for own, first in product(
            np.flatnonzero(is_free[rows].any(axis=1)).tolist(), range(0, len(prices), batch)
        ):
            deadline.remaining_s()
            some = np.s_[first : first + batch, rows[own]]
            is_on[some] = best_runs(thermal, own, prices[some], running_mw[some])
    return is_on
