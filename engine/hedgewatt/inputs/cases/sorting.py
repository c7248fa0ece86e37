"""Telling case files from price files by their content."""

from collections.abc import Sequence

from hedgewatt.errors import InputError
from hedgewatt.inputs.cases.kinds import kind_by_content, kind_by_name
from hedgewatt.inputs.cases.limits import LIMITS
from hedgewatt.inputs.cases.matpower import is_matpower
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables import Table, read_tables, unpack
from hedgewatt.inputs.tables.archives import is_workbook

_HEAD_BYTES = 2**18


def sort_files(files: Sequence[SourceFile]) -> tuple[list[SourceFile], list[SourceFile]]:
    """The case's files, and all others. A zip that holds both kinds is opened and its members are sorted."""
    members = [[(member, _kinds(member)) for member in unpack([file])] for file in files]
    # "hour, North, South" can be a load or a day's prices. It is a load only beside units, or if so named.
    has_units = any("units" in kinds for group in members for _, kinds in group)
    of_case = {"units", "lines", "load", "areas"} | ({"unnamed load"} if has_units else set())
    case_files: list[SourceFile] = []
    others: list[SourceFile] = []
    for file, group in zip(files, members, strict=True):
        inside = [member for member, kinds in group if kinds & of_case]
        outside = [member for member, kinds in group if not kinds & of_case]
        if inside and outside:
            case_files += inside
            others += outside
        else:
            (case_files if inside else others).append(file)
    return case_files, others


def _kinds(file: SourceFile) -> set[str | None]:
    if len(file.content) > LIMITS["bytes"]:
        return set()
    if is_matpower(file):
        return {"units"}
    head = file if is_workbook(file) else SourceFile(file.name, file.content[:_HEAD_BYTES])
    try:
        return {_kind(table) for table in read_tables([head])}
    except InputError:  # the reader that gets the file says what is wrong with it
        return {kind_by_name(Table(file.name, ()))}


def _kind(table: Table) -> str | None:
    found, named = kind_by_content(table), kind_by_name(table)
    if found is None:
        return "units" if named == "units" and _is_short(table) else None
    if found[0] == "load" and named != "load":
        return "unnamed load" if _is_short(table) else None
    return found[0]


def _is_short(table: Table) -> bool:
    return table.height <= LIMITS["periods"]
