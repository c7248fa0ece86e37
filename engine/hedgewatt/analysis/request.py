"""The inputs of a job."""

from dataclasses import dataclass, replace
from functools import cached_property

from hedgewatt.inputs.case import Case
from hedgewatt.inputs.prices import PriceHistory, Prices
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.sampling import prepare
from hedgewatt.uncertainty.study import Study


@dataclass(frozen=True, eq=False)
class Request:
    case: Case
    prices: Prices
    settings: Settings
    forecast: PriceHistory | None = None

    def __post_init__(self) -> None:
        if self.forecast is not None:  # a forecast implies centring on it, and results must say so
            object.__setattr__(self, "settings", replace(self.settings, centre="forecast"))

    @cached_property
    def study(self) -> Study:
        return prepare(self.case, self.prices, self.settings, self.forecast)
