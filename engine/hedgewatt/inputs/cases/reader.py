"""From the user's files to a case."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.cases.assembly import Parts, assemble
from hedgewatt.inputs.cases.columns import named_records
from hedgewatt.inputs.cases.kinds import kind_by_content, kind_by_name, likely_header, title_of
from hedgewatt.inputs.cases.limits import check_size
from hedgewatt.inputs.cases.load import read_load_table
from hedgewatt.inputs.cases.matpower import is_matpower, read_matpower
from hedgewatt.inputs.cases.records import Place
from hedgewatt.inputs.cases.sheets import Sheet, cut_sheet
from hedgewatt.inputs.cases.spelling import header_key
from hedgewatt.inputs.prices.report import some
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables import Table, read_tables, unpack

_MANUALS = ("readme", "help", "license", "licence")


def read_case(files: Sequence[SourceFile], name: str | None = None) -> Case:
    """Read tables, workbooks, zips of them, or a MATPOWER file. What was assumed is in the case's notes."""
    grids: list[SourceFile] = []
    others: list[SourceFile] = []
    for file in unpack(files):
        check_size(Place("case", file.name), "bytes", len(file.content))
        (grids if is_matpower(file) else others).append(file)
    notes: list[str] = []
    sheets = _find_sheets(others, bool(grids), notes)
    load = read_load_table(sheets.pop("load")) if "load" in sheets else None
    records = {kind: named_records(sheet, notes) for kind, sheet in sheets.items()}
    if grids:
        rivals = [file.name for file in grids[1:]]
        rivals += [str(sheets[kind].place) for kind in sheets if kind != "areas"]
        if rivals:
            raise Place("case", grids[0].name).error(
                f"this is a whole case, so {some(rivals)} cannot go with it. Give one case."
            )
        parts = read_matpower(grids[0], load, records.get("areas"), notes)
    elif "units" in records:
        parts = Parts(load=load, **records)
    else:
        raise InputError(
            f"No units were found in {some(file.name for file in files) or 'the files'}. "
            "A case needs a table with the columns name, p_max_mw and cost_linear, and a row for each unit. "
            "`hedgewatt template` writes one.",
            file=files[0].name if files else None,
            table="units",
        )
    return assemble(name or _default_name(grids or files), parts, notes)


def _find_sheets(files: list[SourceFile], has_grid: bool, notes: list[str]) -> dict[str, Sheet]:
    skipped: list[InputError] = []
    tables = [table for table in read_tables(files, skipped) if any(c.filled().any() for c in table.columns)]
    if skipped and not (tables or has_grid):
        raise skipped[0]
    left_out = [_refuse_if_named(error) for error in skipped]
    sheets: dict[str, Sheet] = {}
    for table in tables:
        if found := _identify(table, is_alone=len(tables) == 1 and not has_grid):
            notes += [f"{table.place}: {note}" for note in table.notes]
            _add(sheets, cut_sheet(table, *found, notes), notes)
        elif header_key(title_of(table)) not in _MANUALS:
            left_out.append(table.place)
    if left_out:
        notes.append(
            f"Left out of the case, as not a table of units, lines, load or areas: {some(left_out)}."
        )
    return sheets


def _refuse_if_named(error: InputError) -> str:
    """A file that is named as one of the tables has to be readable."""
    file = str(error.place.get("file"))
    if file.casefold().endswith((".csv", ".xlsx", ".xls")) and kind_by_name(Table(file, ())):
        raise error
    return file


def _identify(table: Table, is_alone: bool) -> tuple[str, int] | None:
    # Going by the name lets the error speak of the header that is wrong.
    kind = kind_by_name(table) or ("units" if is_alone else None)
    return kind_by_content(table) or ((kind, likely_header(table)) if kind else None)


def _add(sheets: dict[str, Sheet], sheet: Sheet, notes: list[str]) -> None:
    kind = sheet.place.table
    if not sheet.rows:
        if sheet.place.sheet is None:  # the template's optional sheets are empty on purpose
            notes.append(f"{sheet.place} has no rows, and was left out.")
    elif sheets.setdefault(kind, sheet) is not sheet:
        raise sheet.place.error(
            f"{sheets[kind].place} also holds {kind}. Give one case, with one {kind} table."
        )


def _default_name(files: Sequence[SourceFile]) -> str:
    stems = [PurePosixPath(file.name).stem for file in files]
    return stems[0] if len(stems) == 1 and stems[0] else "case"
