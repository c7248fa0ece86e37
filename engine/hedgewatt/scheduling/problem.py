"""What all solves of one study share."""

from collections.abc import Sequence

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.assets.contract import Contracts
from hedgewatt.assets.fleet import Fleet
from hedgewatt.assets.network import Network
from hedgewatt.errors import LimitError
from hedgewatt.risk.portfolio import Portfolio
from hedgewatt.risk.term import RiskTerm
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.uncertainty.study import Study

_SMALLEST_SHARE_OF_TURNOVER = 0.01
# Entries of the price factor; the cone solver needs about 300 bytes for each.
_LARGEST_FACTOR = 5_000_000


class Problem:
    def __init__(self, study: Study, segments: int) -> None:
        _require_size(study)
        self.study, self.segments, horizon = study, segments, study.horizon
        self.fleet = Fleet(study.case, horizon, segments)
        self.network = Network(study.case, horizon.periods)
        self.contracts = Contracts(study)
        mean_prices = study.samples.mean(axis=0)
        self.unit_mean_prices = mean_prices[study.node_of_unit]
        self.contract_profit = self.contracts.profit(mean_prices)
        self.reference_output_mw = self.fleet.capacity_mw
        self._portfolios: dict[tuple[tuple[int, ...], ...], Portfolio] = {}
        typical_prices = abs(study.samples).mean(axis=0)
        size_mw = np.maximum(self.fleet.capacity_mw, -self.fleet.envelope.low_mw)
        turnover = (typical_prices[study.node_of_unit] * size_mw).sum()
        turnover += (typical_prices[self.contracts.nodes] * abs(self.contracts.sold_mw)).sum()
        # A gap relative to an objective near zero would mean nothing, so it is relative to at least this.
        self.money_scale = max(_SMALLEST_SHARE_OF_TURNOVER * horizon.period_hours * float(turnover), 1.0)

    @property
    def sells_only(self) -> bool:
        """If so, the risk of full output is the fleet's risk, and the ambiguity set is calibrated there."""
        return not (self.contracts.sold_mw.any() or any(unit.kind == "storage" for unit in self.fleet.units))

    def calibrate_at(self, output_mw: Floats) -> None:
        self.reference_output_mw, self._portfolios = output_mw, {}

    @property
    def portfolio(self) -> Portfolio:
        """Of every unit and contract."""
        return self.portfolio_of(range(len(self.fleet.units)), range(len(self.contracts.nodes)))

    def portfolio_of(self, unit_rows: Sequence[int], contract_rows: Sequence[int]) -> Portfolio:
        key = tuple(unit_rows), tuple(contract_rows)
        if key not in self._portfolios:
            self._portfolios[key] = Portfolio(self.study, self.fleet.envelope, self.reference_output_mw, *key)
        return self._portfolios[key]

    def objective(
        self, terms: Sequence[RiskTerm], weight: float, output_mw: Floats, is_on: Flags, deadline: Deadline
    ) -> float:
        """What a model maximises, for any schedule. The cost is the tangents', where there are segments."""
        hourly_revenue = float((self.unit_mean_prices * output_mw).sum())
        for term in terms if weight else ():
            sold_mw = term.portfolio.sold_mw(output_mw)
            hourly_revenue += weight * float(term.worst_moves(sold_mw, deadline) @ sold_mw)
        revenue = self.study.horizon.period_hours * hourly_revenue + self.contract_profit
        return revenue - self.fleet.cost(output_mw, is_on)

    def relative_gap(self, objective: float, bound: float) -> float:
        return abs(bound - objective) / max(abs(objective), self.money_scale)


def _require_size(study: Study) -> None:
    samples, nodes, periods = study.samples.shape
    prices = nodes * periods
    if prices * min(samples, prices) > _LARGEST_FACTOR:
        raise LimitError(
            f"{samples:,} samples of {nodes:,} nodes over {periods:,} periods are too many for one solve: "
            f"their product may be at most {_LARGEST_FACTOR:,}. "
            "Use a shorter window, such as 60, or longer periods.",
            setting="window",
        )
