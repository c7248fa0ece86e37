"""A fixed schedule: the bid that sells whatever the price is."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from hedgewatt.aliases import Flags, Floats, Json
from hedgewatt.bids.bid import Bid, Cleared
from hedgewatt.inputs.case import Unit


@dataclass(frozen=True, eq=False)
class FixedSchedule(Bid):
    output_mw: Floats
    is_on: Flags

    @classmethod
    def from_result(cls, result: Json) -> Self:
        names = [unit["name"] for unit in result["units"]]
        output_mw, is_on = ([result[field][name] for name in names] for field in ("schedule", "is_on"))
        return cls(np.array(output_mw, float), np.array(is_on, bool))

    def to_json(self, units: Sequence[Unit]) -> Json:
        return {"form": "schedule"}

    def clear(self, unit_prices: Floats) -> Cleared:
        return Cleared(
            np.broadcast_to(self.output_mw, unit_prices.shape), np.broadcast_to(self.is_on, unit_prices.shape)
        )
