"""The cells of mapped columns, converted to the measures of ours."""

import math
from collections.abc import Mapping
from dataclasses import replace

from hedgewatt.inputs.cases.columns.measures import MMBTU_PER_MWH, TECHNOLOGY, Measure
from hedgewatt.inputs.cases.columns.table import UNIT_COLUMNS
from hedgewatt.inputs.cases.options import Target
from hedgewatt.inputs.cases.records import Record, is_filler
from hedgewatt.inputs.cases.units.cells import read_kind, says_nothing
from hedgewatt.inputs.cases.units.remarks import Repairs
from hedgewatt.inputs.cases.units.technology import kind_of_technology

_FIRST = ("p_max_mw", "energy_mwh", "efficiency", "heat_rate")  # other measures refer to these, in this order


def converted(record: Record, mapped: Mapping[str, Target], repairs: Repairs) -> Record:
    """Others' tables fill in every column for every unit, so what does not apply is left out, with a note."""
    cells = dict(record.cells)
    record = replace(record, cells=cells)
    for name in mapped:
        if is_filler(record.text(name)) and name != "name":
            cells[name] = ""
    cells["kind"] = _kind(record, mapped)
    for name in sorted(mapped, key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST)):
        column, measure = UNIT_COLUMNS[name], mapped[name].measure
        if cells["kind"] not in column.kinds:
            if not says_nothing(record, column):
                remark = f"Left out {name} for {{units}}: it does not apply to {cells['kind']} units."
                repairs.add(remark, record.text("name"))
            cells[name] = ""
        elif measure and column.form in ("number", "limit") and record.text(name):
            value = record.limit(name) if column.form == "limit" else record.number(name)
            if value and value < math.inf:
                # Twelve digits keep binary noise, such as 89.99999999999999, out of the editor.
                cells[name] = float(f"{value * measure.factor * _base(record, name, measure):.12g}")
    return record


def _kind(record: Record, mapped: Mapping[str, Target]) -> str:
    if "energy_mwh" in mapped and not record.text("kind"):
        return "storage" if record.number("energy_mwh", 0.0) else "thermal"
    if "kind" in mapped and (measure := mapped["kind"].measure) and measure.name == TECHNOLOGY:
        return kind_of_technology(record.optional_label("kind") or "")
    return read_kind(record)


def _base(record: Record, name: str, measure: Measure) -> float:
    if measure.of != "fuel":
        return record.number(measure.of) if measure.of else 1.0
    if efficiency := record.number("efficiency", 0.0):
        return 1 / efficiency
    if not record.text("heat_rate"):
        raise record.error(
            name, f"{measure.name} needs a heat_rate or an efficiency. Map one, or leave this column out."
        )
    return record.number("heat_rate") / MMBTU_PER_MWH
