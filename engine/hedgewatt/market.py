"""A market's precision and price range. A bid is made within them, and a schedule's files are written so."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic.dataclasses import dataclass

from hedgewatt.options import About, Number, Options, declarations, wrong_value

_PRICES = (-1e9, 1e9)


@dataclass(frozen=True, kw_only=True)
class MarketRules(Options):
    precision_mw: Annotated[Number, About("The market's step.", "Bid", (1e-6, 100))] = 0.1
    price_floor: Annotated[Number, About("Lowest offer price, per MWh.", "Bid", _PRICES)] = -500.0
    price_cap: Annotated[Number, About("Highest offer price, per MWh.", "Bid", _PRICES)] = 3000.0

    @staticmethod
    def of(values: Mapping[str, Any]) -> "MarketRules":
        """From settings or a bid, as JSON."""
        return MarketRules(**{name: values[name] for name in declarations(MarketRules)})

    def __post_init__(self) -> None:
        if round(self.precision_mw, 6) != self.precision_mw:
            raise wrong_value(
                "precision_mw", self.precision_mw, "a number with at most 6 decimals, such as 0.1"
            )
        if self.price_cap <= self.price_floor:
            raise wrong_value(
                "price_cap", self.price_cap, f"above price_floor, which is {self.price_floor:g}"
            )
