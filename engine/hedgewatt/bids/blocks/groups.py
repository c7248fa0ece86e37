"""Blocks as submitted: of each group, the auction takes the one that earns most at its stated cost."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints, Json
from hedgewatt.assets.fleet import Fleet
from hedgewatt.bids.bid import Cleared, Hull, PricedBid
from hedgewatt.inputs.case import Unit
from hedgewatt.market import MarketRules
from hedgewatt.solvers.linear import Linear
from hedgewatt.solvers.program import Program
from hedgewatt.uncertainty.study import Study


@dataclass(frozen=True, kw_only=True, eq=False)
class Group:
    """Its units share a price node. Arrays are by block, the fall-back first."""

    rows: Ints  # of its units
    output_mw: Floats  # [block, unit, period]
    is_on: Flags
    cost: Floats  # the day's own, less the end value
    end_value: Floats  # what the state in which it ends is worth, beside the fall-back's
    top_end_value: float  # of any block that can clear at prices which the risk measure allows
    limit_price: Floats  # of its increment over the fall-back; NaN where it has none
    share: Floats

    @classmethod
    def from_json(cls, group: Json, names: Sequence[str]) -> Self:
        blocks = group["blocks"]
        own = list(blocks[0]["mw"])
        end_value = np.array([block.get("end_value", 0.0) for block in blocks])
        return cls(
            rows=np.array([names.index(name) for name in own]),
            output_mw=np.array([[block["mw"][name] for name in own] for block in blocks], float),
            is_on=np.array([[block["is_on"][name] for name in own] for block in blocks], bool),
            cost=np.array([block["cost"] for block in blocks], float),
            end_value=end_value,
            top_end_value=float(end_value.max()),
            limit_price=np.array([block["limit_price"] for block in blocks], float),
            share=np.array([block["share"] for block in blocks], float),
        )

    def earned(self, unit_prices: Floats, period_hours: float) -> Floats:
        """[block], as the auction sees it at `unit_prices[unit, period]`."""
        return earnings(self.output_mw, self.cost, unit_prices[self.rows[:1]], period_hours)[:, 0]

    def contenders(self, unit_prices: Floats, leeway: Floats, period_hours: float) -> Self:
        earned, total_mw = self.earned(unit_prices, period_hours), self.output_mw.sum(axis=1)
        best = earned.argmax()
        kept = earned[best] - earned <= period_hours * abs(total_mw - total_mw[best]) @ leeway[self.rows[0]]
        by_block = ("output_mw", "is_on", "cost", "end_value", "limit_price", "share")
        return replace(self, **{name: getattr(self, name)[kept] for name in by_block})

    def to_json(self, units: Sequence[Unit]) -> Json:
        names = [units[row].name for row in self.rows]
        fields = {
            "cost": self.cost.tolist(),
            **({"end_value": self.end_value.tolist()} if self.end_value.any() else {}),
            "limit_price": [None if np.isnan(price) else float(price) for price in self.limit_price],
            "share": self.share.tolist(),
            "mw": [dict(zip(names, mw, strict=True)) for mw in self.output_mw.tolist()],
            "is_on": [dict(zip(names, on, strict=True)) for on in self.is_on.tolist()],
        }
        blocks = zip(*fields.values(), strict=True)
        return {"blocks": [dict(zip(fields, block, strict=True)) for block in blocks]}


@dataclass(frozen=True, eq=False)
class Blocks(PricedBid):
    groups: tuple[Group, ...]
    period_hours: float
    market: MarketRules

    @classmethod
    def from_result(cls, result: Json) -> Self:
        bid, names = result["bid"], [unit["name"] for unit in result["units"]]
        groups = tuple(Group.from_json(group, names) for group in bid["groups"])
        return cls(groups, result["period_hours"], MarketRules.of(bid))

    def to_json(self, units: Sequence[Unit]) -> Json:
        groups = [group.to_json(units) for group in self.groups]
        return {"form": "blocks", **self.market.to_json(), "groups": groups}

    def clear(self, unit_prices: Floats) -> Cleared:
        output_mw, is_on = np.empty(unit_prices.shape), np.empty(unit_prices.shape, bool)
        for group in self.groups:
            prices = unit_prices[:, group.rows[0]]
            taken = earnings(group.output_mw, group.cost, prices, self.period_hours).argmax(axis=0)
            output_mw[:, group.rows], is_on[:, group.rows] = group.output_mw[taken], group.is_on[taken]
        return Cleared(output_mw, is_on)

    def add_hull(self, program: Program, study: Study) -> Hull:
        """The day's own profit is what the auction sees less the end value, which is at most the top one."""
        least_mw, most_mw = np.empty((2, len(study.case.units), study.horizon.periods))
        for group in self.groups:
            least_mw[group.rows], most_mw[group.rows] = (
                group.output_mw.min(axis=0),
                group.output_mw.max(axis=0),
            )
        # With any looser bounds, the barrier method stalls where the best mix sells nothing.
        output = program.variables(*least_mw.shape, low=least_mw, high=most_mw)
        weights, slopes, constant = [], [], 0.0
        for group in self.groups:
            base = int(group.share.argmax())  # counted from this block, a mix has few entries
            constant += group.cost[base] + group.top_end_value
            if len(group.cost) > 1:
                weight, size_mw = _add_mix(program, output[group.rows], group.output_mw, base)
                weights.append(weight)
                slopes.append((np.delete(group.cost, base) - group.cost[base]) / size_mw)
        if not weights:
            return Hull(output, Linear(constant=constant))
        variables = np.concatenate(weights)
        return Hull(output, Linear.of(variables) * np.concatenate(slopes) + constant / len(variables))

    def most_earned(self, fleet: Fleet, unit_prices: Floats) -> float:
        hours = self.period_hours
        return float(
            sum(group.earned(unit_prices, hours).max() - group.top_end_value for group in self.groups)
        )

    def contenders(self, unit_prices: Floats, leeway: Floats) -> Self:
        groups = (group.contenders(unit_prices, leeway, self.period_hours) for group in self.groups)
        return replace(self, groups=tuple(groups))

    def cost_margins(self, cleared: Cleared) -> Floats:
        margins = np.zeros(len(cleared.output_mw))
        for group in self.groups:
            if group.end_value.any():
                is_taken = (cleared.output_mw[:, None, group.rows] == group.output_mw) & (
                    cleared.is_on[:, None, group.rows] == group.is_on
                )
                margins += group.top_end_value - group.end_value[is_taken.all(axis=(2, 3)).argmax(axis=1)]
        return margins


def _add_mix(program: Program, output: Ints, output_mw: Floats, base: int) -> tuple[Ints, float]:
    """The weights of the blocks but `base`, and their largest sum, which is an output's size."""
    spread_mw = np.ptp(output_mw, axis=0)
    size_mw, varies = max(float(spread_mw.max()), 1.0), spread_mw > 0
    weight = program.variables(len(output_mw) - 1, low=0, high=size_mw)
    base_mw, rows = output_mw[base, varies], np.arange(varies.sum())
    less = (base_mw - np.delete(output_mw, base, axis=0)[:, varies]) / size_mw
    program.equal(base_mw, (rows, output[varies], 1.0), (rows, weight[:, None], less))
    program.at_most([size_mw], (0, weight, 1.0))
    return weight, size_mw


def earnings(output_mw: Floats, cost: Floats, prices: Floats, period_hours: float) -> Floats:
    """[block, day], of blocks `output_mw[block, unit, period]` at their node's `prices[day, period]`."""
    return np.asarray(period_hours * output_mw.sum(axis=1) @ prices.T - cost[:, None])
