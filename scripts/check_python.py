"""Stop `make` at once on a Python for which the pinned libraries have no wheels."""

import sys

OLDEST, NEWEST = (3, 11), (3, 14)

if not OLDEST <= sys.version_info[:2] <= NEWEST:
    found, oldest, newest = (".".join(map(str, each)) for each in (sys.version_info[:2], OLDEST, NEWEST))
    sys.exit(
        f"Hedgewatt needs Python {oldest} to {newest}, but {sys.executable} is {found}. "
        f"Name another one, as in: make run PYTHON=python{newest}"
    )
