"""Rounding a schedule to the market's precision so that it still passes the checker."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from hedgewatt.aliases import Flags, Floats, Json
from hedgewatt.analysis.checker import Violation, check_schedule
from hedgewatt.errors import SolverError
from hedgewatt.exports.rounding.lattice import Lattice, steps_within, unit_lattice
from hedgewatt.inputs.case import Case


@dataclass(frozen=True, eq=False)
class Rounded:
    """A checked schedule in whole steps of `precision_mw`. Arrays are [unit, period]."""

    steps: Floats
    is_on: Flags
    precision_mw: float
    largest_change_mw: float

    @property
    def output_mw(self) -> Floats:
        return _to_mw(self.steps, self.precision_mw)

    @property
    def notes(self) -> tuple[str, ...]:
        if round(self.largest_change_mw, 6) == 0:
            return ()
        return (
            f"Outputs are rounded to {self.precision_mw:g} MW within every limit; the largest change is "
            f"{self.largest_change_mw:.3g} MW. Profit and risk figures are those of the unrounded schedule.",
        )

    def exact_mw(self, steps: float) -> Decimal:
        """With as many decimals as the precision has."""
        return int(steps) * Decimal(str(self.precision_mw)).normalize()


def round_result(result: Json, case: Case, precision_mw: float) -> Rounded:
    """`result` is `Result.to_json()`, and `case` the one it was solved for, with its load lined up."""
    output_mw = np.array([result["schedule"][unit.name] for unit in case.units], dtype=float)
    is_on = np.array([result["is_on"][unit.name] for unit in case.units], dtype=bool)
    lattice = unit_lattice(case, is_on, result["period_hours"], precision_mw)
    target = output_mw / precision_mw

    def check(steps: Floats) -> list[Violation]:
        return check_schedule(case, _to_mw(steps, precision_mw), is_on, result["period_hours"])

    steps = lattice.follow(_within_load(case, lattice, lattice.follow(np.rint(target)), target, precision_mw))
    if violations := check(steps):
        from hedgewatt.exports.rounding.program import repair  # slow to import, and seldom needed

        periods = sorted({violation.period - 1 for violation in violations if violation.period})
        steps = repair(case, lattice, steps, periods, target, precision_mw)
        violations = check(steps)
    if violations:
        raise SolverError(f"The rounded schedule failed its check. {violations[0]} Choose another precision.")
    return Rounded(steps, is_on, precision_mw, float(np.abs(_to_mw(steps, precision_mw) - output_mw).max()))


def _within_load(case: Case, lattice: Lattice, steps: Floats, target: Floats, precision_mw: float) -> Floats:
    """Where rounding has lifted the total above the load, take a step from the units that gained most."""
    if case.load is None:
        return steps
    excess = steps.sum(axis=0) - steps_within(case.load.mw.sum(axis=1), precision_mw)
    gain = np.where(steps > lattice.lowest, steps - target, -np.inf)
    rank = np.argsort(np.argsort(-gain, axis=0, kind="stable"), axis=0)
    return steps - (rank < excess)


def _to_mw(steps: Floats, precision_mw: float) -> Floats:
    return np.round(steps * precision_mw, 6) + 0.0  # adding zero turns -0.0 into 0.0
