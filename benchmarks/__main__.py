"""`python -m benchmarks [NAME...]`: run the named benchmarks, or all, each in a process of its own."""

import os
import subprocess
import sys

NAMES = ("solves", "commitment", "backtest", "price_import", "service", "slider", "load")


def main() -> None:
    if unknown := [name for name in sys.argv[1:] if name not in NAMES]:
        sys.exit(f"There is no benchmark {unknown[0]!r}. Choose from {', '.join(NAMES)}.")
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # as the command line and the workers run
    for name in sys.argv[1:] or NAMES:
        print(f"\n## {name}\n", flush=True)
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], env=environment, check=True)


main()
