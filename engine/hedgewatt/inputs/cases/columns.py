"""A sheet's rows, with their cells under the project's own column names."""

from hedgewatt.inputs.cases.descriptive import is_basic, known_columns, with_optional_fuel
from hedgewatt.inputs.cases.headers import AREAS, LINES, match_columns
from hedgewatt.inputs.cases.records import Record
from hedgewatt.inputs.cases.sheets import Sheet
from hedgewatt.inputs.cases.spelling import header_key
from hedgewatt.inputs.cases.thermal import RUNNING_COSTS

_SPELLINGS = {"lines": LINES, "areas": AREAS}
# Any one name of a group will do.
_REQUIRED = {
    "units": (["name"], ["p_max_mw"], ["cost_linear", "kind", *RUNNING_COSTS]),
    "lines": (["from_bus"], ["to_bus"], ["reactance_pu"]),
    "areas": (["bus"], ["area"]),
}


def named_records(sheet: Sheet, notes: list[str]) -> list[Record]:
    place = sheet.place
    known = known_columns(sheet) if place.table == "units" else _SPELLINGS[place.table]
    position = match_columns(place, sheet.header, known, notes)
    for group in _REQUIRED[place.table]:
        if not position.keys() & group:
            needed = ", ".join(names[0] for names in _REQUIRED[place.table])
            raise place.error(
                f"this column is missing. The {place.table} table needs {needed}.", column=group[0]
            )
    records = sheet.records(position)
    if place.table == "units" and records:
        _check_letters(records, notes)
        return with_optional_fuel(records) if is_basic(sheet) else records
    return records


def _check_letters(records: list[Record], notes: list[str]) -> None:
    """Books write both a + bP + cP² and aP² + bP + c. The first is taken, unless the sizes deny it."""
    place, headers = records[0].place, records[0].headers
    fields = ("cost_fixed", "cost_quadratic")
    lettered = [
        field for field in fields if header_key(headers.get(field, "")).removeprefix("cost") in ("a", "c")
    ]
    if not lettered:
        return
    a, c = (max(abs(record.number(field, 0.0)) for record in records) for field in fields)
    if (0 < a < 1 and c == 0) or (c > a and (a > 0 or c >= 1)):
        raise place.error(
            "the sizes of a and c suggest a cost of aP² + bP + c, but they are read as a + bP + cP². "
            "Name the two columns cost_fixed and cost_quadratic to settle it.",
            column=headers[lettered[0]],
        )
    notes.append(f"{place}: a, b and c are read as a + bP + cP² an hour at P MW.")
