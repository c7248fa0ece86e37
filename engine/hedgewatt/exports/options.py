"""What a user can choose about a file to submit."""

from typing import Annotated, Literal

from pydantic.dataclasses import dataclass

from hedgewatt.options import About, Number, Options, wrong_value

Layout = Literal["schedule", "hours-across", "offers"]
Dialect = Literal["standard", "european"]

_PRICES = (-1e9, 1e9)


@dataclass(frozen=True)
class ExportOptions(Options):
    layout: Annotated[Layout, About("What the file holds.", "File")] = "schedule"
    dialect: Annotated[Dialect, About("european has semicolons and decimal commas.", "File")] = "standard"
    precision_mw: Annotated[Number, About("The market's step.", "File", (1e-6, 100))] = 0.1
    price_floor: Annotated[Number, About("Lowest offer price, per MWh.", "File", _PRICES)] = -500.0
    price_cap: Annotated[Number, About("Highest offer price, per MWh.", "File", _PRICES)] = 3000.0

    def __post_init__(self) -> None:
        if round(self.precision_mw, 6) != self.precision_mw:
            raise wrong_value(
                "precision_mw", self.precision_mw, "a number with at most 6 decimals, such as 0.1"
            )
        if self.price_cap <= self.price_floor:
            raise wrong_value(
                "price_cap", self.price_cap, f"above price_floor, which is {self.price_floor:g}"
            )
