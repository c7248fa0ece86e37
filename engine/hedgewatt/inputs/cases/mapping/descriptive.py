"""Columns such as `kind` and `efficiency`, which a table with whole costs may hold only as a description.

Such a table must keep its result, though the same headers elsewhere bear on the schedule.
"""

from collections.abc import Mapping

from hedgewatt.errors import InputError
from hedgewatt.inputs.cases.columns.table import UNIT_COLUMNS
from hedgewatt.inputs.cases.headers import UNITS, Spellings, field_of
from hedgewatt.inputs.cases.records import Record
from hedgewatt.inputs.cases.sheets import Sheet
from hedgewatt.inputs.cases.units.cells import read_kind, read_value
from hedgewatt.inputs.tables import is_error

BASIC = {name: UNITS[name] for name, column in UNIT_COLUMNS.items() if column.is_basic}
DESCRIPTIVE = ("kind", "fuel", *(name for name in UNIT_COLUMNS if name.endswith("efficiency")))


def is_basic(sheet: Sheet, header: Mapping[int, str]) -> bool:
    """Whether every unit has its cost in money, and no column says for certain that there is more."""
    position = _positions(header)
    costs = [position[name] for name in ("cost_linear", "cost_points") if name in position]
    return all(name in BASIC or name in DESCRIPTIVE for name in position) and all(
        any(cells[index] for index in costs) for _, cells in sheet.rows
    )


def meaningful_columns(sheet: Sheet, header: Mapping[int, str]) -> Spellings:
    """In a basic table, a descriptive column counts only if every cell of it makes sense."""
    records = sheet.records(_positions(header))
    return BASIC | {name: UNITS[name] for name in DESCRIPTIVE if _makes_sense(name, records)}


def with_optional_fuel(records: list[Record], is_basic: bool) -> list[Record]:
    """In a basic table, fuel adds to the costs only where the user gives its price."""
    return [
        record.with_cells(fuel_price=0.0) if is_basic and record.text("efficiency") else record
        for record in records
    ]


def _positions(header: Mapping[int, str]) -> dict[str, int]:
    return {name: index for index, text in header.items() if (name := field_of(text, UNITS))}


def _makes_sense(name: str, records: list[Record]) -> bool:
    column, filled = UNIT_COLUMNS[name], [record for record in records if record.text(name)]
    if any(is_error(record.text(name)) for record in filled):
        return False
    try:
        for record in filled:
            read_value(record, column)
        if name == "efficiency" and not all(record.optional_label("fuel") for record in filled):
            return False
        if name.endswith("efficiency") and "kind" in records[0].cells and _makes_sense("kind", records):
            return bool(filled) and all(read_kind(record) in column.kinds for record in filled)
    except InputError:
        return False
    return name in records[0].cells and (len(column.kinds) > 1 or "thermal" in column.kinds)
