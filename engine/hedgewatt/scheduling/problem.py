"""What all solves of one study share."""

from collections.abc import Sequence

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.assets.costs import FleetCost
from hedgewatt.assets.fleet import column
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
        units, horizon = study.case.units, study.horizon
        self.study, self.segments = study, segments
        self.cost = FleetCost(units, horizon.period_hours, segments)
        self.network = Network(study.case, horizon.periods)
        self.unit_mean_prices = study.samples.mean(axis=0)[study.node_of_unit]
        self.all_on: Flags = np.ones(self.unit_mean_prices.shape, bool)
        self._portfolios: dict[tuple[int, ...], Portfolio] = {}
        self.fleet = self.portfolio(range(len(units)))
        typical_prices = abs(study.samples).mean(axis=0)[study.node_of_unit]
        turnover = horizon.period_hours * float((typical_prices * column(units, "p_max_mw")).sum())
        # A gap relative to an objective near zero would mean nothing, so it is relative to at least this.
        self.money_scale = max(_SMALLEST_SHARE_OF_TURNOVER * turnover, 1.0)

    def portfolio(self, unit_rows: Sequence[int]) -> Portfolio:
        key = tuple(unit_rows)
        if key not in self._portfolios:
            self._portfolios[key] = Portfolio(self.study, key)
        return self._portfolios[key]

    def objective(
        self, terms: Sequence[RiskTerm], weight: float, output_mw: Floats, is_on: Flags, deadline: Deadline
    ) -> float:
        """What a model maximises, for any schedule. The cost is the tangents', where there are segments."""
        hourly_revenue = float((self.unit_mean_prices * output_mw).sum())
        for term in terms if weight else ():
            sold_mw = term.portfolio.sold_mw(output_mw)
            hourly_revenue += weight * float(term.worst_moves(sold_mw, deadline) @ sold_mw)
        return self.study.horizon.period_hours * hourly_revenue - self.cost.total(output_mw, is_on)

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
