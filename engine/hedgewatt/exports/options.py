"""What a user can choose about a file to submit."""

from dataclasses import dataclass
from numbers import Real
from typing import Literal, get_args

from hedgewatt.errors import InputError

Layout = Literal["schedule", "hours-across", "offers"]
Dialect = Literal["standard", "european"]

_PRECISIONS_MW = (1e-6, 100.0)
_PRICES = (-1e9, 1e9)


@dataclass(frozen=True)
class ExportOptions:
    """The floor and the cap are per MWh, and apply to offers only."""

    layout: Layout = "schedule"
    dialect: Dialect = "standard"
    precision_mw: float = 0.1
    price_floor: float = -500.0
    price_cap: float = 3000.0

    def __post_init__(self) -> None:
        for name, choices in (("layout", get_args(Layout)), ("dialect", get_args(Dialect))):
            if getattr(self, name) not in choices:
                raise self._wrong(name, "one of " + ", ".join(choices))
        ranges = {"precision_mw": _PRECISIONS_MW, "price_floor": _PRICES, "price_cap": _PRICES}
        for name, (low, high) in ranges.items():
            value = getattr(self, name)
            if isinstance(value, bool) or not (isinstance(value, Real) and low <= float(value) <= high):
                raise self._wrong(name, f"a number from {low:g} to {high:g}")
        if round(self.precision_mw, 6) != self.precision_mw:
            raise self._wrong("precision_mw", "a number with at most 6 decimals, such as 0.1")
        if self.price_cap <= self.price_floor:
            raise self._wrong("price_cap", f"above price_floor, which is {self.price_floor:g}")

    def _wrong(self, name: str, wanted: str) -> InputError:
        return InputError(f"{name} is {getattr(self, name)!r}, but must be {wanted}.", setting=name)
