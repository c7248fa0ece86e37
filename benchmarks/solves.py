"""How long each method takes beside `neutral`, and how that grows.

Times are a result's `seconds`: from loaded inputs to the checked result, with no model kept between
solves. The contenders take turns, and each figure is a median.
"""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from statistics import median
from typing import Any

import numpy as np

from benchmarks import SHARED
from hedgewatt.analysis.frontier import frontier
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.solve import solve_request, solve_study
from hedgewatt.inputs.case import Load
from hedgewatt.inputs.loading import load_case, load_prices
from hedgewatt.inputs.prices import Prices
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.study import Study
from hedgewatt_api.cli.runner import command_runner

REFERENCE = SHARED / "reference"
REPEATS = 11


def price_source(name: str) -> str:
    path = REFERENCE / f"{name}-uniform.csv"
    return str(path) if path.exists() else name


@cache
def prices_of(name: str) -> Prices:
    return load_prices(price_source(name))


def request(name: str, **settings: Any) -> Request:
    return Request(load_case(name), prices_of(name), Settings(**settings))


def solving(name: str, **settings: Any) -> Callable[[], float]:
    return lambda: solve_request(request(name, **settings)).seconds


def medians(*timers: Callable[[], float], repeats: int = REPEATS) -> list[float]:
    return [
        median(times) for times in zip(*([timer() for timer in timers] for _ in range(repeats)), strict=True)
    ]


def print_row(measure: str, shown: str, detail: str, must: str, aim: str, is_met: bool) -> None:
    print(f"| {measure} | {shown} | {detail} | {must}{'' if is_met else ' **missed**'} | {aim} |", flush=True)


def sdp_over_dro() -> None:
    (fast,) = medians(solving("ieee6"))
    slow = solving("ieee6", method="sdp", time_limit_s=3600)()
    detail = f"{slow:.0f} s (one run) / {1000 * fast:.1f} ms"
    print_row(
        "ieee6: `sdp` over `dro`",
        f"{slow / fast:,.0f} x",
        detail,
        "≥ 1,000 x",
        "5,000 x",
        slow >= 1000 * fast,
    )


def over_neutral(name: str, label: str, must: int, aim: int, **settings: Any) -> None:
    slow, floor = medians(solving(name, **settings), solving(name, method="neutral"))
    detail = f"{1000 * slow:.1f} / {1000 * floor:.1f} ms"
    measure = f"{name}: {label} over `neutral`"
    print_row(measure, f"{slow / floor:.1f} x", detail, f"≤ {must} x", f"{aim} x", slow <= must * floor)


def admm(areas: int) -> None:
    whole = solve_request(request("ieee118", method="app2", parts=areas))
    job = request("ieee118", method="app2-admm", parts=areas)
    with command_runner(job) as runner:
        result = solve_request(job, runner)
    distance = abs(result.objective / whole.objective - 1)
    detail = f"{len(result.rounds)} rounds, {distance:.3%} from `app2` (one run)"
    is_met = result.seconds <= 300 and distance <= 1e-3
    print_row(
        f"ieee118: `app2-admm` in {areas} areas", f"{result.seconds:.1f} s", detail, "≤ 300 s", "30 s", is_met
    )


def frontier_over_cold(name: str) -> None:
    weights = [point["risk_weight"] for point in frontier(request(name))["points"]]
    warm, cold = medians(
        lambda: frontier(request(name))["seconds"],
        lambda: sum(solving(name, risk_weight=weight)() for weight in weights),
        repeats=5,
    )
    detail = f"{1000 * warm:.0f} / {1000 * cold:.0f} ms"
    measure = f"{name}: a 20-point frontier over 20 cold solves"
    print_row(measure, f"{warm / cold:.2f}", detail, "≤ 0.5", "0.2", warm <= 0.5 * cold)


def peak_memory() -> None:
    """Of a whole fresh process, with Python and its libraries."""
    script = (
        "import sys, hedgewatt as h; h.solve(h.load_case('ieee118'), h.load_prices(sys.argv[1]));"
        "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    peak_mb = int(subprocess.check_output([sys.executable, "-c", script, price_source("ieee118")])) / 1024
    print_row(
        "ieee118: `dro`, peak memory",
        f"{peak_mb:.0f} MB",
        "whole process",
        "≤ 1 GB",
        "400 MB",
        peak_mb <= 1000,
    )


def with_fresh_noise(study: Study, count: int, node_copies: int = 1, period_cuts: int = 1) -> Study:
    """Synthetic samples, uniform over the same range as the study's."""
    low, high = (
        np.tile(end, (node_copies, 1)).repeat(period_cuts, axis=1)
        for end in (study.samples.min(axis=0), study.samples.max(axis=0))
    )
    return replace(study, samples=np.random.default_rng(0).uniform(low, high, (count, *low.shape)))


def grown_studies(study: Study) -> dict[str, Study]:
    case, count = study.case, len(study.samples)
    assert case.load
    slices = tuple(
        replace(
            unit,
            name=f"{unit.name}-{copy}",
            **{name: getattr(unit, name) / 10 for name in ("p_min_mw", "p_max_mw", "cost_fixed")},
            **{name: getattr(unit, name) / 10 for name in ("ramp_up_mw_per_h", "ramp_down_mw_per_h")},
            cost_quadratic=10 * unit.cost_quadratic,
        )
        for copy in range(10)
        for unit in case.units
    )
    rng = np.random.default_rng(0)
    common = rng.lognormal(0, 0.2, (count, 1, 1)) + rng.normal(0, 0.05, (count, 1, study.horizon.periods))
    return {
        "as given": study,
        "10 x the samples": with_fresh_noise(study, 10 * count),
        "10 x the units, each with its own price": replace(
            with_fresh_noise(study, count, node_copies=10),
            case=replace(case, units=slices),
            nodes=tuple(unit.name for unit in slices),
            node_of_unit=np.arange(len(slices)),
        ),
        "96 periods": replace(
            with_fresh_noise(study, count, period_cuts=4),
            case=replace(case, load=Load(case.load.buses, case.load.mw.repeat(4, axis=0))),
            horizon=replace(study.horizon, periods=96, period_hours=0.25),
        ),
        "strongly correlated prices, box binding": replace(
            study, samples=study.samples.mean(axis=0) * (common + rng.normal(0, 0.01, study.samples.shape))
        ),
    }


def growth(name: str) -> None:
    def timer(study: Study, method: Any) -> Callable[[], float]:
        return lambda: solve_study(study, Settings(method=method)).seconds

    first = None
    for label, study in grown_studies(request(name).study).items():
        dro, neutral = medians(timer(study, "dro"), timer(study, "neutral"), repeats=3)
        first = first or dro
        print(
            f"| {name}, {label} | {1000 * dro:,.0f} ms | {dro / first:.1f} x | {dro / neutral:.1f} x |",
            flush=True,
        )


def main() -> None:
    started = time.perf_counter()
    print(f"Prices: the {'reference' if REFERENCE.exists() else 'bundled'} synthetic samples.\n")
    print("| Measure | Measured | From | Must | Aim |\n|---|---|---|---|---|")
    sdp_over_dro()
    for name in ("ieee30", "ieee118"):
        over_neutral(name, "`dro`", must=6, aim=2)
    over_neutral("ieee118", "`app1` in 6 parts", must=20, aim=5, method="app1", parts=6)
    over_neutral("ieee118", "`app2` in 10 areas", must=20, aim=5, method="app2", parts=10)
    for areas in (3, 10):
        admm(areas)
    for name in ("ieee6", "ieee30", "ieee118"):
        frontier_over_cold(name)
    peak_memory()
    print("\n| Growth | `dro` | Over the case as given | Over `neutral` |\n|---|---|---|---|")
    for name in ("ieee30", "ieee118"):
        growth(name)
    print(f"\nThis took {time.perf_counter() - started:.0f} s.")


if __name__ == "__main__":
    main()
