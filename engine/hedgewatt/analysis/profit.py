"""What a schedule earns at given prices, asset by asset, from the checker's costs."""

from collections.abc import Sequence

from hedgewatt.aliases import Floats, Json
from hedgewatt.analysis.checker import UnitCost
from hedgewatt.uncertainty.study import Study

_NO_COST = UnitCost(0.0, 0.0, 0.0, 0.0)


def profit_by_asset(study: Study, output_mw: Floats, costs: Sequence[UnitCost], prices: Floats) -> list[Json]:
    """`prices` are [node, period]. A store's revenue is net of what it buys, and a contract's of the spot."""
    hours = study.horizon.period_hours
    revenues = (hours * (prices[study.node_of_unit] * output_mw).sum(axis=1)).tolist()
    rows = [
        _row(unit.name, unit.kind, revenue, cost)
        for unit, revenue, cost in zip(study.case.units, revenues, costs, strict=True)
    ]
    for contract in study.case.day.contracts:
        margins = contract.price - prices[study.nodes.index(contract.price_node)]
        rows.append(_row(contract.name, "contract", hours * float(contract.mw @ margins), _NO_COST))
    return rows


def total_profit(study: Study, output_mw: Floats, costs: Sequence[UnitCost], prices: Floats) -> float:
    return sum(row["profit"] for row in profit_by_asset(study, output_mw, costs, prices))


def _row(name: str, kind: str, revenue: float, cost: UnitCost) -> Json:
    return {"name": name, "kind": kind, "revenue": revenue, **cost._asdict(), "profit": revenue - sum(cost)}
