"""The real histories that benchmarks use when they are given a data folder, and how they time a solve."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

NYISO = "prices/histories/nyiso_dam_zones_2017.csv"
ERCOT = "prices/histories/ercot_dam_hubs_zones_2025.csv"

Answer = TypeVar("Answer")


def made_up_fleet(name: str) -> Path:
    return Path(__file__).parent / "fleets" / f"{name}.csv"


def data_folder() -> Path | None:
    return Path(sys.argv[1]) if sys.argv[1:] else None


def least_cpu_s(work: Callable[[], Answer], runs: int = 3) -> tuple[float, Answer]:
    seconds = []
    for _ in range(runs):
        started = time.process_time()
        answer = work()
        seconds.append(time.process_time() - started)
    return min(seconds), answer
