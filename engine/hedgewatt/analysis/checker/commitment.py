"""Which units may be off, and their minimum up and down times."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hedgewatt.aliases import Flags
from hedgewatt.analysis.checker.violation import Violation
from hedgewatt.inputs.case import Unit

_ROUNDING_H = 1e-9


def check_commitment(units: Sequence[Unit], is_on: Flags, period_hours: float) -> Iterator[Violation]:
    for unit, states in zip(units, is_on.tolist(), strict=True):
        if unit.committable:
            yield from _check_times(unit, states, period_hours)
        elif not all(states):
            first = int(np.argmin(states))
            yield Violation("must run", f"Unit {unit.name} is not committable, but is off", first + 1)


def _check_times(unit: Unit, states: list[bool], period_hours: float) -> Iterator[Violation]:
    state = states[0] if unit.initially_on is None else unit.initially_on
    # A state of unknown age owes no time.
    held_h = math.inf if unit.initial_status_h is None else abs(unit.initial_status_h)
    for period, now in enumerate(states, start=1):
        if now != state:
            rule, needed_h = ("minimum up", unit.min_up_h) if state else ("minimum down", unit.min_down_h)
            if held_h < needed_h - _ROUNDING_H:
                fault = f"Unit {unit.name} {'stops' if state else 'starts'} after {held_h:g} h"
                yield Violation(rule, f"{fault}, short of its {rule} time of {needed_h:g} h,", period)
            state, held_h = now, 0.0
        held_h += period_hours
