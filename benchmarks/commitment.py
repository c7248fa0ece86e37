"""How long on/off decisions take under DR-CVaR, against the risk-neutral ones on the same samples.

fleet54 is solved to the default gap of 0.1% on NYISO's 2017 prices where `../shared` has them, and on the
bundled synthetic prices. Each time is the least CPU time of three solves, from samples to checked result.
"""

import datetime as dt
import time
from collections.abc import Iterator
from dataclasses import replace

from threadpoolctl import threadpool_limits

from benchmarks import SHARED
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.solve import solve_study
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.loading import load_case, load_prices
from hedgewatt.inputs.prices import Prices
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.study import Study

NYISO = SHARED / "prices/histories/nyiso_dam_zones_2017.csv"
# Days before the history's last, window, centre.
SAMPLES = ((0, None, "history"), (164, 60, "history"), (164, 60, "forecast"), (263, 90, "history"))
WEIGHTS = (0.1, 1.0)


def main() -> None:
    print("| Prices | Day | Window | Centre | Weight | Neutral, s | dro, s | Ratio | Gap |")
    print("|---|---|---|---|---|---|---|---|---|")
    with threadpool_limits(1):
        for label, case, prices in _markets():
            for days_back, window, centre in SAMPLES:
                day = dt.date.fromisoformat(prices.summary()["last_day"]) - dt.timedelta(days_back)
                settings = Settings.from_json({"date": day, "window": window, "centre": centre})
                study = Request(case, prices, settings).study
                neutral_s, _ = _timed(study, replace(settings, method="neutral"))
                for weight in WEIGHTS:
                    dro_s, gap = _timed(study, replace(settings, risk_weight=weight))
                    print(
                        f"| {label} | {day} | {window or 'all'} | {centre} | {weight:g} | {neutral_s:.2f} "
                        f"| {dro_s:.2f} | {dro_s / neutral_s:.1f} | {gap:.3%} |"
                    )


def _markets() -> Iterator[tuple[str, Case, Prices]]:
    if NYISO.exists():
        yield "NYISO", load_case(SHARED / "cases/fleet54"), load_prices(NYISO)
    yield "synthetic", load_case("fleet54"), load_prices("fleet54")


def _timed(study: Study, settings: Settings) -> tuple[float, float]:
    seconds = []
    for _ in range(3):
        started = time.process_time()
        gap = solve_study(study, settings).gap
        seconds.append(time.process_time() - started)
    return min(seconds), gap


if __name__ == "__main__":
    main()
