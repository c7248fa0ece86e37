"""Carrying the units' state from the end of one day into the next."""

from dataclasses import replace

import numpy as np

from hedgewatt.aliases import Flags, Json
from hedgewatt.analysis.result import Result
from hedgewatt.inputs.case import Case, Unit

State = list[Json]  # for each unit, its `initial_mw` and `initial_status_h`


def carries_state(case: Case) -> bool:
    return any(unit.committable or unit.initial_mw is not None for unit in case.units)


def with_state(case: Case, state: State | None) -> Case:
    if state is None:
        return case
    return replace(
        case, units=tuple(replace(unit, **its) for unit, its in zip(case.units, state, strict=True))
    )


def free_state(case: Case) -> State:
    return [{"initial_mw": None, "initial_status_h": None} for _ in case.units]


def end_state(result: Result) -> State:
    hours = result.study.horizon.period_hours
    return [
        {
            "initial_mw": float(mw[-1]),
            "initial_status_h": _status_h(unit, is_on, hours) if unit.committable else None,
        }
        for unit, mw, is_on in zip(result.study.case.units, result.output_mw, result.is_on, strict=True)
    ]


def _status_h(unit: Unit, is_on: Flags, period_hours: float) -> float:
    ends_on = bool(is_on[-1])
    other = np.flatnonzero(is_on != ends_on)
    hours = period_hours * float(len(is_on) - (other[-1] + 1 if len(other) else 0))
    if not len(other) and unit.initially_on in (ends_on, None):
        # The run began before this day. If nobody knows when, it owes no minimum time.
        unknown = unit.min_up_h if ends_on else unit.min_down_h
        hours += unknown if unit.initial_status_h is None else abs(unit.initial_status_h)
    return hours if ends_on else -hours
