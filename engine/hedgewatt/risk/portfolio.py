"""A group of units that bears one risk, and the prices it is exposed to."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.assets.fleet import column
from hedgewatt.assets.network import sum_rows
from hedgewatt.risk.moments.relaxation import Relaxation
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.risk.moments.worst_case import worst_distribution
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Program, rows_like
from hedgewatt.uncertainty.ambiguity import AmbiguitySet, Moments
from hedgewatt.uncertainty.calibration import Bootstrap, delage_ye
from hedgewatt.uncertainty.study import Study


class Portfolio:
    """Prices and sales are flat vectors: node by node, and within a node period by period."""

    def __init__(self, study: Study, unit_rows: Sequence[int]) -> None:
        self.unit_rows = np.array(unit_rows, int)
        self.periods = study.horizon.periods
        nodes, self._node_of_unit = np.unique(study.node_of_unit[self.unit_rows], return_inverse=True)
        self._nodes = len(nodes)
        self.samples = study.samples[:, nodes].reshape(len(study.samples), -1)
        self.capacity_mw = self.sold_mw(np.repeat(column(study.case.units, "p_max_mw"), self.periods, axis=1))
        self._relaxation: Relaxation | None = None
        self._last_worst: dict[tuple[object, ...], TwoPoints] = {}

    @cached_property
    def moments(self) -> Moments:
        return Moments.of(self.samples)

    @cached_property
    def bootstrap(self) -> Bootstrap:
        return Bootstrap.of(self.samples @ self.capacity_mw)

    def ambiguity(self, settings: Settings) -> AmbiguitySet:
        if settings.gamma1 is not None and settings.gamma2 is not None:
            gammas = float(settings.gamma1), float(settings.gamma2)
        elif settings.calibration == "delage-ye":
            gammas = delage_ye(self.moments, settings.assumed_samples or len(self.samples), settings.delta)
        else:
            gammas = self.bootstrap.gammas(settings.delta)
        return AmbiguitySet(self.moments, *gammas)

    def relaxation(self, tails: TailSet) -> Relaxation:
        """Kept from one risk weight to the next, with what it has learnt of the box."""
        if self._relaxation is None or self._relaxation.tails.key != tails.key:
            self._relaxation = Relaxation(tails)
            self._relaxation.anticipate(self.capacity_mw)
        return self._relaxation

    def worst_distribution(self, tails: TailSet, sold_mw: Floats, deadline: Deadline) -> TwoPoints:
        """Remembers its last answer, which a result's objective and its worst-case CVaR often share."""
        key = (tails.key, sold_mw.tobytes())
        if key not in self._last_worst:
            self._last_worst = {key: worst_distribution(tails, sold_mw, deadline)}
        return self._last_worst[key]

    def sold_mw(self, output_mw: Floats) -> Floats:
        """From the whole fleet's `output_mw[unit, period]`."""
        return sum_rows(output_mw[self.unit_rows], self._node_of_unit, self._nodes).ravel()

    def by_unit(self, prices: Floats) -> Floats:
        """A flat price vector as `[unit of this portfolio, period]`."""
        return prices.reshape(self._nodes, self.periods)[self._node_of_unit]

    def add_sold(self, program: Program, output: Ints) -> Ints:
        """The variables for what is sold. A unit that has a node to itself needs no new one."""
        own = output[self.unit_rows]
        sold = np.empty((self._nodes, self.periods), int)
        sold[self._node_of_unit] = own
        is_shared = np.bincount(self._node_of_unit) > 1
        # The bounds never bind; the barrier method's proof needs some.
        capacity_mw = self.capacity_mw.reshape(sold.shape)[is_shared]
        sold[is_shared] = program.variables(*capacity_mw.shape, low=-1, high=capacity_mw + 1)
        rows, shares = rows_like(capacity_mw), is_shared[self._node_of_unit]
        unit_rows = rows[(np.cumsum(is_shared) - 1)[self._node_of_unit[shares]]]
        program.equal(np.zeros(rows.shape), (rows, sold[is_shared], -1.0), (unit_rows, own[shares], 1.0))
        return sold.ravel()
