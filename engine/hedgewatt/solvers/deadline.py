"""The time limit of a solve. Native solvers cannot be interrupted, so each is told what is left."""

import math
import time

from hedgewatt.errors import SolverError


class TimeLimitError(SolverError):
    """The time limit passed."""


class Deadline:
    def __init__(self, limit_s: float = math.inf) -> None:
        self._limit_s = limit_s
        self._end = time.monotonic() + limit_s

    def remaining_s(self) -> float:
        """The seconds left. Raises once there are none."""
        remaining = self._end - time.monotonic()
        if remaining <= 0:
            raise TimeLimitError(
                f"The solver reached its time limit of {self._limit_s:g} s without a schedule. "
                "Raise the time limit, or use a shorter window or longer periods."
            )
        return remaining
