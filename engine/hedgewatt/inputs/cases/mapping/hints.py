"""What an unknown header is likely to mean. A wrong hint gets followed, so there is none when in doubt."""

import difflib
import re

from hedgewatt.inputs.cases.columns.measures import find_measure
from hedgewatt.inputs.cases.columns.table import UNIT_COLUMNS
from hedgewatt.inputs.cases.headers import UNITS, Spellings
from hedgewatt.inputs.cases.spelling import header_key, spellings

# Likely enough to offer, but not to read unasked.
_LIKELY = {
    "kind:technology": "technology,unit type,plant type",
    "fuel": "fuel type,fuel name,primary fuel",
    "p_max_mw": "max power discharge,max discharge,installed capacity,net capacity,rated power",
    "cost_linear": "vom,variable o&m,variable om",
    "min_up_h": "t min up,min operating time",
    "min_down_h": "t min down",
    "charge_max_mw": "max power charge,charge power,pump load",
    "charge_efficiency": "efficiency charge,efficiency store",
    "discharge_efficiency": "efficiency discharge,efficiency dispatch",
    "round_trip_efficiency": "rte",
    "inflow_mw": "inflow,natural inflow",
    "hot_start_cost": "hot cost",
    "cold_start_cost": "cold cost",
}


def suggested_target(header: str) -> str | None:
    """A column of the units table, with the measure that the header states."""
    key = header_key(header)
    for target, stems in _LIKELY.items():
        if key in spellings(stems):
            return target
    for name, column in UNIT_COLUMNS.items():
        for stem in filter(key.startswith, column.spellings if column.is_mappable else ()):
            if len(stem) > 2 and (measure := find_measure(key.removeprefix(stem), column.measures)):
                return f"{name}:{measure.name}"
    return misspelt(header, UNITS)


def misspelt(header: str, known: Spellings) -> str | None:
    """The field whose name the header misses by a slip. Its ends, digits and measure are no slips."""
    key = header_key(header)
    for field, keys in known.items():
        for other in keys:
            is_alike = len(other) > 4 and other != key and _frame(other) == _frame(key)
            if is_alike and (
                sorted(other) == sorted(key) or difflib.SequenceMatcher(None, key, other).ratio() > 0.88
            ):
                return field
    return None


def _frame(key: str) -> tuple[object, ...]:
    return key[:1], key[-1:], re.findall(r"\d|[kmg]w", key)
