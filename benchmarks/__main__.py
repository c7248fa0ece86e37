"""`python -m benchmarks [NAME...] [--data FOLDER]`: run benchmarks, each in a process of its own."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

# These add rows on real data if they are given its folder. docs/performance.md lists the files.
TAKE_DATA = (
    "solves",
    "commitment",
    "pypsa_comparison",
    "bids",
    "large_fleet",
    "forecast",
    "money",
    "promises",
)
OTHERS = ("backtest", "price_import", "service", "slider", "load")
ONLY_BY_NAME = ("forecast", "money", "promises")  # they measure quality, and take long


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(TAKE_DATA + OTHERS))
    parser.add_argument(
        "--data", type=Path, help="A folder of real prices and fleets; without it, none are used."
    )
    asked = parser.parse_args()
    if unknown := [name for name in asked.names if name not in TAKE_DATA + OTHERS]:
        parser.error(f"There is no benchmark {unknown[0]!r}. Choose from {', '.join(TAKE_DATA + OTHERS)}.")
    if asked.data and not asked.data.is_dir():
        parser.error(f"There is no folder {asked.data}.")
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # as the command line and the workers run
    for name in asked.names or [name for name in TAKE_DATA + OTHERS if name not in ONLY_BY_NAME]:
        print(f"\n## {name}\n", flush=True)
        data = [str(asked.data)] if asked.data and name in TAKE_DATA else []
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}", *data], env=environment, check=True)


main()
