"""Units and contracts that bear one risk together, and the prices to which they are exposed."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.assets.contract import Contracts
from hedgewatt.assets.network import sum_rows
from hedgewatt.assets.output import OutputLimits
from hedgewatt.risk.moments.relaxation import Relaxation
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.risk.moments.worst_case import worst_distribution
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Program, rows_like
from hedgewatt.solvers.risk import Exposure
from hedgewatt.uncertainty.ambiguity import AmbiguitySet, Moments
from hedgewatt.uncertainty.calibration import Bootstrap, delage_ye
from hedgewatt.uncertainty.radius import TailBootstrap
from hedgewatt.uncertainty.study import Study


class Portfolio:
    """Prices and positions are flat vectors: node by node, and within a node period by period.

    The position, `sold`, is what is left to sell at the spot price. It is negative where the portfolio buys.
    """

    def __init__(
        self,
        study: Study,
        limits: OutputLimits,
        reference_output_mw: Floats,
        unit_rows: Sequence[int],
        contract_rows: Sequence[int] = (),
    ) -> None:
        """`limits` and the output at which to calibrate are those of the whole fleet."""
        self.unit_rows, self.periods = np.array(unit_rows, int), study.horizon.periods
        contracts, held = Contracts(study), np.array(contract_rows, int)
        self.nodes, place = np.unique(
            np.r_[study.node_of_unit[self.unit_rows], contracts.nodes[held]], return_inverse=True
        )
        self._node_of_unit, node_of_contract = np.split(place, [len(self.unit_rows)])
        self.forward_mw = sum_rows(contracts.sold_mw[held], node_of_contract, len(self.nodes))
        self.samples = study.samples.take(self.nodes, axis=1).reshape(len(study.samples), -1)
        self.least_mw = self.sold_mw(np.minimum(limits.low_mw, 0))
        self.most_mw = self.sold_mw(limits.high_mw)
        self.reference_mw = self.sold_mw(reference_output_mw)
        self._relaxation: Relaxation | None = None
        self._last_worst: dict[tuple[object, ...], TwoPoints] = {}

    @property
    def largest_mw(self) -> float:
        return float(max(self.most_mw.max(), -self.least_mw.min()))

    @cached_property
    def moments(self) -> Moments:
        return Moments.of(self.samples)

    @cached_property
    def bootstrap(self) -> Bootstrap:
        return Bootstrap.of(self.samples @ self.reference_mw)

    @cached_property
    def tail_bootstrap(self) -> TailBootstrap:
        return TailBootstrap.of(self.samples @ self.reference_mw)

    def radius(self, settings: Settings) -> float:
        """Of the Wasserstein set."""
        if settings.radius is not None:
            return float(settings.radius)
        return self.tail_bootstrap.radius(settings.beta, settings.delta)

    def ambiguity(self, settings: Settings) -> AmbiguitySet:
        if settings.gamma1 is not None and settings.gamma2 is not None:
            gammas = float(settings.gamma1), float(settings.gamma2)
        elif settings.calibration == "delage-ye":
            samples = settings.assumed_samples or len(self.samples)
            gammas = delage_ye(self.moments.principal, samples, settings.delta)
        else:
            gammas = self.bootstrap.gammas(settings.delta)
        cuts_directions = settings.method in ("app1", "sdp")
        return AmbiguitySet(self.moments.principal if cuts_directions else self.moments, *gammas)

    def relaxation(self, tails: TailSet) -> Relaxation:
        """Kept from one risk weight to the next, with what it has learnt of the box."""
        if self._relaxation is None or self._relaxation.tails.key != tails.key:
            self._relaxation = Relaxation(tails)
            self._relaxation.anticipate(self.reference_mw)
        return self._relaxation

    def worst_distribution(self, tails: TailSet, sold_mw: Floats, deadline: Deadline) -> TwoPoints:
        """Remembers its last answer, which a result's objective and its worst-case CVaR often share."""
        key = (tails.key, sold_mw.tobytes())
        if key not in self._last_worst:
            solved = self._relaxation
            guess = solved.adversary if solved and solved.tails.key == tails.key else None
            self._last_worst = {key: worst_distribution(tails, sold_mw, deadline, guess)}
        return self._last_worst[key]

    def sold_mw(self, output_mw: Floats) -> Floats:
        """From the whole fleet's `output_mw[unit, period]`. Periods of a look-ahead bear no risk."""
        made_mw = sum_rows(output_mw[self.unit_rows, : self.periods], self._node_of_unit, len(self.nodes))
        return (made_mw - self.forward_mw).ravel()

    def by_unit(self, prices: np.ndarray) -> np.ndarray:
        """A flat price vector as `[unit of this portfolio, period]`."""
        return prices.reshape(len(self.nodes), self.periods)[self._node_of_unit]

    def exposure(self, output: Ints) -> Exposure:
        """The position, with no variables of its own."""
        prices = self.by_unit(np.arange(self.forward_mw.size))
        return Exposure(
            output[self.unit_rows, : self.periods].ravel(), prices.ravel(), self.forward_mw.ravel()
        )

    def add_sold(self, program: Program, output: Ints) -> Ints:
        """The position's variables. A unit that has a node to itself, with no contract, needs no new one."""
        own = output[self.unit_rows, : self.periods]
        sold = np.empty((len(self.nodes), self.periods), int)
        sold[self._node_of_unit] = own
        is_sum = (np.bincount(self._node_of_unit, minlength=len(sold)) != 1) | self.forward_mw.any(axis=1)
        # The bounds never bind; the barrier method's proof needs some.
        least_mw, most_mw = (mw.reshape(sold.shape)[is_sum] for mw in (self.least_mw, self.most_mw))
        sold[is_sum] = program.variables(*most_mw.shape, low=least_mw - 1, high=most_mw + 1)
        rows, is_summed = rows_like(most_mw), is_sum[self._node_of_unit]
        unit_rows = rows[(np.cumsum(is_sum) - 1)[self._node_of_unit[is_summed]]]
        program.equal(self.forward_mw[is_sum], (rows, sold[is_sum], -1.0), (unit_rows, own[is_summed], 1.0))
        return sold.ravel()
