"""Output limits and ramps."""

from collections.abc import Iterator, Sequence

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.analysis.checker.violation import Violation, breaches, mw
from hedgewatt.inputs.case import Unit


def check_limits(units: Sequence[Unit], output_mw: Floats, is_on: Flags) -> Iterator[Violation]:
    highest = np.where(is_on, _column(units, "p_max_mw"), 0.0)
    lowest = np.where(is_on, _column(units, "p_min_mw"), 0.0)
    for rule, side, sign, limit in (("maximum", "above", 1, highest), ("minimum", "below", -1, lowest)):
        for unit, period in breaches(sign * output_mw, sign * limit):
            fault = f"Unit {units[unit].name} makes {mw(output_mw[unit, period])}"
            if is_on[unit, period]:
                yield Violation(rule, f"{fault}, {side} its {rule} of {mw(limit[unit, period])},", period + 1)
            else:
                yield Violation("off", f"{fault} while it is off", period + 1)


def check_ramps(
    units: Sequence[Unit], output_mw: Floats, is_on: Flags, period_hours: float
) -> Iterator[Violation]:
    initial_mw, initially_on = zip(*map(_initial_state, units, is_on[:, 0]), strict=True)
    before_mw = np.column_stack([initial_mw, output_mw[:, :-1]])
    was_on = np.column_stack([initially_on, is_on[:, :-1]])
    rise_mw = np.where(np.isnan(before_mw), 0.0, output_mw - before_mw)
    up_mw = _column(units, "ramp_up_mw_per_h") * period_hours
    down_mw = _column(units, "ramp_down_mw_per_h") * period_hours
    minimum_mw = _column(units, "p_min_mw")
    rules = (
        ("ramp up", "rises by", was_on & is_on, rise_mw, up_mw),
        ("ramp down", "falls by", was_on & is_on, -rise_mw, down_mw),
        ("start", "starts at", ~was_on & is_on, output_mw, np.maximum(minimum_mw, up_mw)),
        ("stop", "stops from", was_on & ~is_on, np.nan_to_num(before_mw), np.maximum(minimum_mw, down_mw)),
    )
    for rule, verb, applies, step_mw, limit_mw in rules:
        for unit, period in breaches(np.where(applies, step_mw, 0.0), limit_mw):
            fault = f"Unit {units[unit].name} {verb} {mw(step_mw[unit, period])}"
            yield Violation(rule, f"{fault}, above its {rule} limit of {mw(limit_mw[unit, 0])},", period + 1)


def _initial_state(unit: Unit, is_on_first: bool) -> tuple[float, bool]:
    """Output (NaN: unknown) and state before period 1. An unknown state is taken not to change."""
    output_mw = np.nan if unit.initial_mw is None else unit.initial_mw
    if not unit.committable:
        return output_mw, True
    return output_mw, is_on_first if unit.initially_on is None else unit.initially_on


def _column(units: Sequence[Unit], field: str) -> Floats:
    return np.array([getattr(unit, field) for unit in units], dtype=float)[:, None]
