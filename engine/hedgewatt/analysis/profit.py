"""What schedules earn at given prices, asset by asset, from the checker's costs."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hedgewatt.aliases import Floats, Json
from hedgewatt.analysis.checker import COSTS, unit_costs
from hedgewatt.bids.bid import Bid, Cleared
from hedgewatt.uncertainty.study import Study


@dataclass(frozen=True, eq=False)
class Outcomes:
    """Some price days, `prices[day, node, period]`, and what is delivered on each."""

    study: Study
    prices: Floats
    cleared: Cleared

    @classmethod
    def of(cls, study: Study, bid: Bid, prices: Floats) -> "Outcomes":
        return cls(study, prices, bid.clear(prices[:, study.node_of_unit]))

    @cached_property
    def costs(self) -> Floats:
        """[day, unit, one of `COSTS`]"""
        return unit_costs(
            self.study.case, self.cleared.output_mw, self.cleared.is_on, self.study.horizon.period_hours
        )

    @cached_property
    def revenues(self) -> Floats:
        """[day, unit and then contract]. A store's is net of what it buys, and a contract's of the spot."""
        study = self.study
        of_units = (self.prices[:, study.node_of_unit] * self.cleared.output_mw).sum(axis=2)
        of_contracts = [
            (contract.price - self.prices[:, study.nodes.index(contract.price_node)]) @ contract.mw
            for contract in study.case.day.contracts
        ]
        return study.horizon.period_hours * np.column_stack([of_units, *of_contracts])

    @property
    def profits(self) -> Floats:
        return np.asarray(self.revenues.sum(axis=1) - self.costs.sum(axis=(1, 2)))

    def by_asset(self) -> list[Json]:
        """As means over the days."""
        case = self.study.case
        assets = [(unit.name, unit.kind) for unit in case.units] + [
            (c.name, "contract") for c in case.day.contracts
        ]
        costs = self.costs.mean(axis=0).tolist() + [[0.0] * len(COSTS)] * len(case.day.contracts)
        return [
            {
                "name": name,
                "kind": kind,
                "revenue": revenue,
                **dict(zip(COSTS, cost, strict=True)),
                "profit": revenue - sum(cost),
            }
            for (name, kind), revenue, cost in zip(
                assets, self.revenues.mean(axis=0).tolist(), costs, strict=True
            )
        ]
