"""Judges a schedule against its case. It shares no code with the models, so one mistake cannot fool both."""

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.analysis.checker.availability import Capacity
from hedgewatt.analysis.checker.commitment import check_commitment
from hedgewatt.analysis.checker.cost import COSTS, schedule_cost, unit_costs
from hedgewatt.analysis.checker.delivery import check_delivery
from hedgewatt.analysis.checker.output import check_limits, check_ramps
from hedgewatt.analysis.checker.storage import check_storage
from hedgewatt.analysis.checker.violation import Violation
from hedgewatt.inputs.case import Case

__all__ = ["COSTS", "Violation", "check_schedule", "schedule_cost", "unit_costs"]


def check_schedule(
    case: Case, output_mw: Floats, is_on: Flags, period_hours: float, served_mw: Floats | None = None
) -> list[Violation]:
    """Every rule that the schedule breaks; none where it passes.

    `output_mw` and `is_on` are [unit, period]. `served_mw[bus, period]` suggests where the output is
    consumed. It only saves time: a wrong suggestion changes no verdict.
    """
    output_mw, is_on = np.asarray(output_mw, dtype=float), np.asarray(is_on, dtype=bool)
    if malformed := _check_form(case, output_mw, is_on):
        return malformed
    capacity = Capacity.of(case, output_mw.shape[1])
    return [
        *check_limits(case.units, capacity, output_mw, is_on),
        *check_ramps(case.units, capacity, output_mw, is_on, period_hours),
        *check_commitment(case.units, is_on, period_hours, capacity.is_out),
        *check_storage(case.units, output_mw, period_hours),
        *check_delivery(case, output_mw, served_mw),
    ]


def _check_form(case: Case, output_mw: Floats, is_on: Flags) -> list[Violation]:
    """NaN compares false with every limit, so it has to be caught before they are tried."""
    lengths = [len(case.load.mw)] if case.load else [len(a.p_max_mw) for a in case.day.availability.values()]
    periods = lengths[0] if lengths else max(1, output_mw.shape[-1] if output_mw.ndim else 0)
    shape = (len(case.units), periods)
    if output_mw.shape != shape or is_on.shape != shape:
        found = f"outputs of shape {output_mw.shape} and states of shape {is_on.shape}"
        return [Violation("shape", f"The schedule has {found}, but the case needs {shape}")]
    return [
        Violation("number", f"Unit {case.units[unit].name} has no finite output", period + 1)
        for unit, period in np.argwhere(~np.isfinite(output_mw)).tolist()
    ]
