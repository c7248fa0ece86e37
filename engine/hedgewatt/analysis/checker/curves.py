"""Whether every mix of offer curves' steps can be delivered.

A rule binds one period, or two that follow each other, or gets harder to keep the more (or less) is made
in every period. So four schedules hold the worst mix for each: all low, all high, and two that alternate.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hedgewatt.aliases import Json
from hedgewatt.analysis.checker import Violation, check_schedule
from hedgewatt.inputs.case import Case


def check_curves(case: Case, result: Json) -> Iterator[Violation]:
    bid, hours = result["bid"], result["period_hours"]
    curves = [bid["curves"][unit.name] for unit in case.units]
    for unit, periods in zip(case.units, curves, strict=True):
        for period, curve in enumerate(periods, start=1):
            if fault := _fault_of_shape(curve, bid):
                yield Violation("curve", f"The curve of unit {unit.name} {fault}", period)
    low_mw, high_mw = (
        np.array([[curve[end]["mw"] for curve in periods] for periods in curves]) for end in (0, -1)
    )
    if case.lines and (high_mw > low_mw).any():
        yield Violation("line", "Curves that answer to the price cannot be checked against lines")
    is_on, is_odd = (
        np.array([result["is_on"][unit.name] for unit in case.units]),
        np.arange(low_mw.shape[1]) % 2,
    )
    for is_high in (0 * is_odd, 1 + 0 * is_odd, is_odd, 1 - is_odd):
        yield from check_schedule(case, np.where(is_high, high_mw, low_mw), is_on, hours)


def _fault_of_shape(curve: list[Json], bid: Json) -> str | None:
    if curve[0]["price"] != bid["price_floor"] or curve[-1]["price"] > bid["price_cap"]:
        return "does not begin at the floor and stay within the cap"
    if any(a["price"] >= b["price"] or a["mw"] >= b["mw"] for a, b in pairwise(curve)):
        return "does not rise"
    steps = [step["mw"] / bid["precision_mw"] for step in curve]
    if any(abs(count - round(count)) > 1e-3 for count in steps):
        return f"is not in steps of {bid['precision_mw']:g} MW"
    return None
