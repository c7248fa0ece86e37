"""Cases and prices in their stored form, and the engine's requests built from them."""

import importlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Generic, TypeVar

from hedgewatt.aliases import Json
from hedgewatt.analysis.backtest import BacktestPlan, check_backtest
from hedgewatt.analysis.request import Request
from hedgewatt.errors import InputError
from hedgewatt.inputs.bundled import bundled_case, bundled_prices
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.cases import case_from_json, case_summary, case_to_json
from hedgewatt.inputs.prices import PriceHistory, Prices, dump_prices, restore_prices
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.study import Study
from hedgewatt_jobs.store import contents
from hedgewatt_jobs.store.database import Database, strict_json
from hedgewatt_jobs.store.records import JobSpec
from hedgewatt_jobs.store.uploads import UploadKind

Value = TypeVar("Value")


@dataclass(frozen=True)
class Format(Generic[Value]):
    kind: UploadKind
    dump: Callable[[Value], bytes]
    restore: Callable[[bytes], Value]
    summarise: Callable[[Value], Json]
    bundled: Callable[[str], Value]


CASES: Format[Case] = Format(
    "case",
    lambda case: strict_json(case_to_json(case)).encode(),
    lambda stored: case_from_json(json.loads(stored)),
    case_summary,
    bundled_case,
)
PRICES: Format[Prices] = Format(
    "prices", dump_prices, restore_prices, lambda prices: prices.summary(), bundled_prices
)


def warm_imports() -> None:
    """Load at the start what the engine would load at the first forecast, a second that a user would feel."""
    importlib.import_module("sklearn.linear_model")


class Inputs:
    """Parsed inputs by hash. The latest stay in memory, so moving a slider reads and parses nothing."""

    def __init__(self, database: Database) -> None:
        read = partial(contents.read, database)
        self.case = lru_cache(16)(lambda content_hash: CASES.restore(read(content_hash)))
        self.prices = lru_cache(6)(lambda content_hash: PRICES.restore(read(content_hash)))
        self._study = lru_cache(12)(lambda spec: self.request(JobSpec(**json.loads(spec))).study)

    def request(self, spec: JobSpec) -> Request:
        forecast = self.prices(spec.forecast_hash) if spec.forecast_hash else None
        if not isinstance(forecast, PriceHistory | None):
            raise InputError(
                "The forecast is a scenario table, which has no dates. Upload prices with timestamps.",
                setting="forecast_id",
            )
        settings = Settings.from_json(spec.settings)
        return Request(self.case(spec.case_hash), self.prices(spec.prices_hash), settings, forecast)

    def check(self, spec: JobSpec) -> None:
        """Raise what is wrong between the inputs and the settings, without solving anything."""
        if spec.kind == "backtest":
            check_backtest(self.request(spec), BacktestPlan.from_json(spec.options))
        else:
            self.study(spec)

    def study(self, spec: JobSpec) -> Study:
        # The attitude to risk has no say in the samples, so all positions of the sliders share a study.
        settings = spec.settings | {"beta": None, "delta": None, "risk_weight": None}
        return self._study(json.dumps(vars(replace(spec, kind="solve", settings=settings, options={}))))
