"""The public functions. Each returns the object that its command prints with `--json`."""

from typing import Any

from hedgewatt.aliases import Json
from hedgewatt.analysis import backtest as backtesting
from hedgewatt.analysis import frontier as frontiers
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.solve import solve_request
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.loading import load_case, load_prices
from hedgewatt.inputs.prices import PriceHistory, Prices
from hedgewatt.settings import Settings

__all__ = ["backtest", "frontier", "load_case", "load_prices", "solve"]


def solve(case: Case, prices: Prices, *, forecast: PriceHistory | None = None, **settings: Any) -> Json:
    """The checked schedule for one delivery day, and what it is worth."""
    return solve_request(Request(case, prices, Settings.from_json(settings), forecast)).to_json()


def frontier(
    case: Case,
    prices: Prices,
    *,
    forecast: PriceHistory | None = None,
    sweep: frontiers.Sweep = "weight",
    points: int | None = None,
    **settings: Any,
) -> Json:
    """Expected profit against worst-case CVaR, over the risk weight or over beta and delta."""
    return frontiers.frontier(Request(case, prices, Settings.from_json(settings), forecast), sweep, points)


def backtest(case: Case, prices: Prices, *, forecast: PriceHistory | None = None, **settings: Any) -> Json:
    """Walk forward through a history. Also takes `first_day`, `last_day`, `sweep` and `tail_loss`."""
    plan = {name: settings.pop(name, None) for name in ("first_day", "last_day", "sweep", "tail_loss")}
    request = Request(case, prices, Settings.from_json(settings), forecast)
    return backtesting.backtest(request, backtesting.BacktestPlan.from_json(plan))
