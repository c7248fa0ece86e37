"""The inputs of a job."""

from dataclasses import dataclass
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

    @cached_property
    def study(self) -> Study:
        return prepare(self.case, self.prices, self.settings, self.forecast)
