"""Columns whose numbers deny their header."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from statistics import median

from hedgewatt.errors import InputError
from hedgewatt.inputs.cases.mapping.layout import Layout
from hedgewatt.inputs.cases.mapping.questions import OpenColumn
from hedgewatt.inputs.cases.records import Record
from hedgewatt.inputs.cases.spelling import header_key

_RAMPS = ("ramp_up_mw_per_h", "ramp_down_mw_per_h", "ramp_mw_per_h")
_LEVELS = ("p_min_mw", "start_limit_mw", "stop_limit_mw")
_START_COSTS = ("hot_start_cost", "warm_start_cost", "cold_start_cost")


def looks_like_fraction(name: str, value: float, p_max_mw: float) -> bool:
    """A minimum below 0.05 or of exactly 1 is rather a way of writing "almost none"."""
    is_share = 0 < value <= 1 if name in _RAMPS else 0.05 <= value < 1
    return is_share and p_max_mw >= 20 * value


def implausible_columns(layout: Layout, records: Sequence[Record]) -> list[OpenColumn]:
    """A measure that the user gave is not doubted."""
    found: list[OpenColumn] = []
    for name, index in layout.position.items():
        if name in layout.mapped and layout.mapped[name].measure:
            continue
        with contextlib.suppress(InputError):  # a bad cell gets its own error, once the columns are settled
            found += _doubt_measure(name, index, header_key(layout.sheet.header[index]), records)
    with contextlib.suppress(InputError):
        found += _doubt_letters(layout, records)
    return found


def lettered_columns(layout: Layout) -> list[str]:
    keys = {name: header_key(layout.sheet.header[index]) for name, index in layout.position.items()}
    return [
        name
        for name in ("cost_fixed", "cost_quadratic")
        if name not in layout.mapped and keys.get(name, "").removeprefix("cost") in ("a", "c")
    ]


def _doubt_measure(name: str, index: int, key: str, records: Sequence[Record]) -> Iterator[OpenColumn]:
    def sizes(read: Callable[[Record], float]) -> list[tuple[float, float]]:
        pairs = ((read(record), record) for record in records if record.text(name))
        return [(value, record.number("p_max_mw")) for value, record in pairs if 0 < value < float("inf")]

    if name in _RAMPS + _LEVELS and "mw" not in key:
        pairs = sizes(lambda record: record.limit(name))
        doubted = sum(looks_like_fraction(name, *pair) for pair in pairs)
        if 2 * doubted > len(pairs) and max(pairs)[0] <= 1:
            measures = (
                ("fraction/min", "fraction/h", "MW/min", "MW/h") if name in _RAMPS else ("fraction", "MW")
            )
            reason = f"looks like a fraction of capacity, with {pairs[0][0]:g} for {pairs[0][1]:g} MW"
            yield OpenColumn(index, None, reason, tuple(f"{name}:{measure}" for measure in measures))
    elif name in _START_COSTS:
        pairs = sizes(lambda record: record.number(name))
        if pairs and max(pairs)[0] < 500 and median(cost / max(mw, 1) for cost, mw in pairs) < 0.5:
            reason = f"looks like a cost per MW, with {pairs[0][0]:g} for {pairs[0][1]:g} MW"
            yield OpenColumn(index, None, reason, (f"{name}:per MW", f"{name}:per start"))


def _doubt_letters(layout: Layout, records: Sequence[Record]) -> Iterator[OpenColumn]:
    """Books write both a + bP + cP² and aP² + bP + c. The first is taken, unless the sizes deny it."""
    other = {"cost_fixed": "cost_quadratic", "cost_quadratic": "cost_fixed"}
    if lettered := lettered_columns(layout):
        a, c = (max(abs(record.number(name, 0.0)) for record in records) for name in other)
        if (0 < a < 1 and c == 0) or (c > a and (a > 0 or c >= 1)):
            for name in lettered:
                reason = f"is the size of {other[name]}, as in aP² + bP + c, but would be read as {name}"
                yield OpenColumn(layout.position[name], other[name], reason, (other[name], name))
