"""Lining a case's load up with the periods to schedule."""

from dataclasses import replace

import numpy as np

from hedgewatt.aliases import Ints
from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Case, Load
from hedgewatt.notices import Notice
from hedgewatt.uncertainty.study import Horizon

_ROW_MINUTES = (60, 30, 20, 15, 10, 5)


def line_up_load(case: Case, horizon: Horizon, slots: Ints | None = None) -> tuple[Case, tuple[Notice, ...]]:
    """Give the load one row per period. `slots` places a dated day's periods on the 24-hour clock."""
    if case.load is None or len(case.load.mw) == horizon.periods:
        return case, ()
    rows, message = _rows_for_periods(len(case.load.mw), horizon, slots)
    lined_up = replace(case, load=Load(case.load.buses, case.load.mw[rows]))
    return lined_up, (Notice("load_lined_up", message),)


def _rows_for_periods(rows: int, horizon: Horizon, slots: Ints | None) -> tuple[Ints, str]:
    minutes = round(horizon.period_hours * 60)
    for row_minutes in (length for length in _ROW_MINUTES if length % minutes == 0):
        repeats = row_minutes // minutes
        taken = f"The load's {rows} rows are taken as {row_minutes} minutes each"
        if rows * repeats == horizon.periods:
            return np.arange(horizon.periods) // repeats, f"{taken}, so a row holds for {repeats} periods."
        if slots is not None and rows * row_minutes == 24 * 60:
            return (
                slots // repeats,
                f"{taken}, and are matched to the {horizon.periods} periods by the clock.",
            )
    whose = f"the delivery day {horizon.date} has" if horizon.date else "the prices have"
    raise InputError(
        f"The load table has {rows} periods, but {whose} {horizon.periods} periods of {minutes} minutes. "
        f"Give the load {horizon.periods} rows, or use prices and a period length (--period-minutes) "
        "that match it.",
        table="load",
    )
