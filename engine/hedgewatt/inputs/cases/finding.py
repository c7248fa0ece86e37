"""Sorting a case's tables by what they hold."""

from collections.abc import Collection, Sequence

from hedgewatt.inputs.cases.kinds import kind_by_content, kind_by_name, likely_header, mapped_header, title_of
from hedgewatt.inputs.cases.options import Target
from hedgewatt.inputs.cases.sheets import Sheet, cut_sheet
from hedgewatt.inputs.dated.recognise import dated_kinds
from hedgewatt.inputs.tables import Table


def find_units(
    tables: Sequence[Table], targets: Sequence[Target], is_alone: bool, notes: list[str]
) -> tuple[list[Sheet], list[Table]]:
    """The units tables, and the rest. A table that is alone is taken for the units, whatever its header."""
    sheets, rest = [], []
    for table in tables:
        kind, index = _identify(table) or ("units" if is_alone else None, likely_header(table))
        if kind in (None, "units") and (mapped := mapped_header(table, targets)) is not None:
            kind, index = "units", mapped
        if kind == "units" and (is_alone or not _is_dated(table)):
            sheets += _cut(table, kind, index, notes)
        else:
            rest.append(table)
    return sheets, rest


def find_network(
    tables: Sequence[Table], unit_names: Collection[str], notes: list[str]
) -> tuple[dict[str, Sheet], list[Table]]:
    """The lines, the load and the areas, and the rest. `unit_names` are those that no bus has too."""
    sheets: dict[str, Sheet] = {}
    rest = []
    for table in tables:
        kind, index = _identify(table) or ("units", 0)
        if kind == "units" or (kind == "load" and _is_availability(table, index, unit_names)):
            rest.append(table)
            continue
        for sheet in _cut(table, kind, index, notes):
            if sheets.setdefault(kind, sheet) is not sheet:
                raise sheet.place.error(
                    f"{sheets[kind].place} also holds {kind}. Give one case, with one {kind} table."
                )
    return sheets, rest


def is_case_table(table: Table) -> bool:
    kind, index = kind_by_content(table) or (kind_by_name(table), 0)
    if kind == "load" and table.columns:
        return not _is_availability(table, index, ())
    return kind is not None and not (kind == "units" and _is_dated(table))


def _is_dated(table: Table) -> bool:
    """Rows of outages have a name and a p_max_mw too."""
    return not kind_by_name(table) and dated_kinds(table) in (("availability",), ("contracts",))


def _identify(table: Table) -> tuple[str, int] | None:
    # Going by the name lets the error speak of the header that is wrong.
    kind = kind_by_name(table)
    return kind_by_content(table) or ((kind, likely_header(table)) if kind else None)


def _is_availability(table: Table, index: int, unit_names: Collection[str]) -> bool:
    """A load has MW by period too, but of buses."""
    names_a_unit = any(cell in unit_names for cell in table.rows(index, index + 1)[0])
    is_likely = (names_a_unit or "availab" in title_of(table).casefold()) and kind_by_name(table) != "load"
    return is_likely and dated_kinds(table, unit_names, in_case=True) == ("availability",)


def _cut(table: Table, kind: str, index: int, notes: list[str]) -> list[Sheet]:
    sheet = cut_sheet(table, kind, index, notes)
    if not sheet.rows and sheet.place.sheet is None:  # the template's optional sheets are empty on purpose
        notes.append(f"{sheet.place} has no rows, and was left out.")
    return [sheet] if sheet.rows else []
