"""How long a backtest takes, and what the strategies earn.

Time: 275 days of the demo's three units, centred at weight 0.1, with all baselines. It runs once in one
process and once on every core, each time with nothing cached. The yardstick is a plain risk-neutral solve
of each of the same days, in one process.

Quality (`--quality`): every day from day 91 with a window of 60, on the demo's synthetic prices and on
each real history found in `../shared`, which is not part of the project.
"""

import datetime as dt
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

from threadpoolctl import threadpool_limits

from benchmarks import SHARED
from hedgewatt.aliases import Json
from hedgewatt.analysis.backtest import BacktestPlan, backtest, check_backtest
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.solve import solve_request
from hedgewatt.inputs.loading import load_case, load_prices
from hedgewatt.settings import Settings
from hedgewatt_api.cli.runner import command_runner

MARKETS = {
    "NYISO 2017": ("nyiso-fleet", "nyiso_dam_zones_2017.csv"),
    "ERCOT 2025": ("ercot-fleet", "ercot_dam_hubs_zones_2025.csv"),
    "Germany 2016-17": ("nyiso-fleet", "epf_DE_2016_2017.csv"),
    "PJM 2017-18": ("nyiso-fleet", "epf_PJM_2016_2018.csv"),
}
ROWS = (("history", 1.0), ("forecast", 0.1), ("forecast", 1.0))


def main() -> None:
    request = Request(load_case("demo"), load_prices("demo"), Settings(centre="forecast", risk_weight=0.1))
    plan = _from_day_91(request)
    dates = check_backtest(request, plan).dates

    def neutral_solves(fresh: Request) -> None:
        for date in dates:
            solve_request(replace(fresh, settings=Settings(method="neutral", window=60, date=date)))

    runs: dict[str, Callable[[Request], object]] = {
        "Risk-neutral solves on the raw history, one process": neutral_solves,
        "Backtest of four strategies, one process": lambda fresh: backtest(fresh, plan),
        "Backtest of four strategies, every core": lambda fresh: _on_every_core(fresh, plan),
    }
    seconds = {name: _timed(run, request) for name, run in runs.items()}
    print(f"| {len(dates)} days, three units | Seconds | Ratio |\n|---|---:|---:|")
    for name, taken in seconds.items():
        print(f"| {name} | {taken:.1f} | {taken / next(iter(seconds.values())):.2f} |")


def quality() -> None:
    print("| Market | Days | Samples | Strategy | Kept | Realised CVaR | Promise broken |")
    print("|---|---:|---|---|---:|---:|---:|")
    for market, request in _markets():
        plan, rows = _from_day_91(request), {}
        for centre, weight in ROWS:
            settings = Settings.from_json({"centre": centre, "risk_weight": weight})
            report = _on_every_core(replace(request, settings=settings), plan)
            asked, _, neutral, _ = report["strategies"]
            rows |= {(centre, row["label"]): row for row in (neutral, asked)}
        for (centre, label), row in rows.items():
            figures = f"{row['kept']:.1%} | {row['realised_cvar']:z,.0f} | {row['breach_rate']:.1%}"
            print(f"| {market} | {report['days']} | {centre} | {label} | {figures} |", flush=True)


def _markets() -> Iterator[tuple[str, Request]]:
    for market, (fleet, file) in MARKETS.items():
        path = SHARED / "prices" / "histories" / file
        if path.exists():
            yield market, Request(load_case(SHARED / "cases" / fleet), load_prices(path), Settings())
        else:
            print(f"{market} is left out: there is no {path}.", file=sys.stderr)
    yield "Demo (synthetic)", Request(load_case("demo"), load_prices("demo"), Settings())


def _from_day_91(request: Request) -> BacktestPlan:
    return BacktestPlan(dt.date.fromisoformat(request.prices.summary()["first_day"]) + dt.timedelta(days=90))


def _on_every_core(request: Request, plan: BacktestPlan) -> Json:
    with command_runner(request) as runner:
        return backtest(request, plan, runner)


def _timed(run: Callable[[Request], object], request: Request) -> float:
    fresh = replace(request, prices=replace(request.prices))  # forecasts are cached for each history object
    with threadpool_limits(1):
        started = time.perf_counter()
        run(fresh)
        return time.perf_counter() - started


if __name__ == "__main__":
    quality() if "--quality" in sys.argv[1:] else main()
