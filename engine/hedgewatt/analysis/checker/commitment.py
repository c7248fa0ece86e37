"""Which units may be off, and their minimum up and down times."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hedgewatt.aliases import Flags
from hedgewatt.analysis.checker.violation import Violation
from hedgewatt.inputs.case import Unit

ROUNDING_H = 1e-9


def check_commitment(
    units: Sequence[Unit], is_on: Flags, period_hours: float, is_out: Flags | None = None
) -> Iterator[Violation]:
    is_out = np.zeros(is_on.shape, bool) if is_out is None else is_out
    for row, period in np.argwhere(is_on & is_out).tolist():
        yield Violation("outage", f"Unit {units[row].name} is on during its outage", period + 1)
    for unit, states, outages, is_idle in zip(
        units, is_on.tolist(), is_out.tolist(), (~is_on & ~is_out).tolist(), strict=True
    ):
        if unit.committable:
            yield from _check_times(unit, states, outages, period_hours)
        elif any(is_idle):
            fault = f"Unit {unit.name} is not committable, but is off"
            yield Violation("must run", fault, is_idle.index(True) + 1)


def _check_times(
    unit: Unit, states: list[bool], outages: list[bool], period_hours: float
) -> Iterator[Violation]:
    state = states[0] if unit.initially_on is None else unit.initially_on
    # A state of unknown age owes no time.
    held_h = math.inf if unit.initial_status_h is None else abs(unit.initial_status_h)
    for period, now in enumerate(states, start=1):
        if now != state:
            rule, needed_h = ("minimum up", unit.min_up_h) if state else ("minimum down", unit.min_down_h)
            if held_h < needed_h - ROUNDING_H and not outages[period - 1]:
                fault = f"Unit {unit.name} {'stops' if state else 'starts'} after {held_h:g} h"
                yield Violation(rule, f"{fault}, short of its {rule} time of {needed_h:g} h,", period)
            state, held_h = now, 0.0
        held_h += period_hours
