"""The public functions. Each returns the object that its command prints with `--json`."""

from typing import Any

from hedgewatt.aliases import Json
from hedgewatt.analysis import backtest as backtesting
from hedgewatt.analysis import frontier as frontiers
from hedgewatt.analysis.forecast import ForecastPlan, forecast_report
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.solve import solve_request
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.drivers import Drivers
from hedgewatt.inputs.loading import (
    Paths,
    case_for,
    drivers_for,
    load_case,
    load_dated,
    load_drivers,
    load_prices,
)
from hedgewatt.inputs.prices import PriceHistory, Prices
from hedgewatt.settings import Settings

__all__ = [
    "backtest",
    "forecast",
    "frontier",
    "load_case",
    "load_dated",
    "load_drivers",
    "load_prices",
    "solve",
]


def solve(case: Case, prices: Prices, *, forecast: PriceHistory | None = None, **settings: Any) -> Json:
    """The checked schedule for one delivery day, and what it is worth.

    Beside the settings it takes these inputs, each as a path, a list of paths, or loaded already:
    `availability`, `contracts`, `drivers`, and `fuel` by name, as in `{"gas": "gas.csv", "co2": 70}`.
    """
    return solve_request(_request(case, prices, forecast, settings)).to_json()


def frontier(
    case: Case,
    prices: Prices,
    *,
    forecast: PriceHistory | None = None,
    sweep: frontiers.Sweep = "weight",
    points: int | None = None,
    **settings: Any,
) -> Json:
    """Expected profit against worst-case CVaR, over the risk weight or beta and delta. Inputs as `solve`."""
    return frontiers.frontier(_request(case, prices, forecast, settings), sweep, points)


def backtest(case: Case, prices: Prices, *, forecast: PriceHistory | None = None, **settings: Any) -> Json:
    """Walk forward through a history. As `solve`, with `first_day`, `last_day`, `sweep` and `tail_loss`."""
    plan = {name: settings.pop(name, None) for name in ("first_day", "last_day", "sweep", "tail_loss")}
    request = _request(case, prices, forecast, settings)
    return backtesting.backtest(request, backtesting.BacktestPlan.from_json(plan))


def forecast(prices: Prices, *, drivers: Paths | Drivers | None = None, **plan: Any) -> Json:
    """Each day's price forecast beside the prices that came, from `first_day` to `last_day`, at `nodes`."""
    chosen = ForecastPlan.from_json(plan)
    return forecast_report(prices, chosen, drivers_for(prices, drivers, timezone=chosen.timezone))


def _request(case: Case, prices: Prices, forecast: PriceHistory | None, given: Json) -> Request:
    fuel, availability, contracts, drivers = (
        given.pop(name, None) for name in ("fuel", "availability", "contracts", "drivers")
    )
    settings = Settings.from_json(given)
    case = case_for(prices, case, fuel, availability, contracts, timezone=settings.timezone)
    return Request(case, prices, settings, forecast, drivers_for(prices, drivers, timezone=settings.timezone))
