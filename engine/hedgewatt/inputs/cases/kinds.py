"""Which of a case's tables a file or a sheet holds, and where its header is."""

import re
from pathlib import PurePosixPath

from hedgewatt.inputs.cases.headers import AREAS, LINES, PERIOD, UNITS, field_of, header_key
from hedgewatt.inputs.tables import Table

_TITLE_ROWS = 30
_NAMES = {
    "units": ("units", "unit", "generators", "generator", "gens", "gen", "plants"),
    "lines": ("lines", "line", "branches", "branch"),
    "load": ("load", "loads", "demand", "shape"),
    "areas": ("areas", "area"),
}
_PRICE_WORDS = re.compile(r"sample|scenario|date|day|year|month|price|preis|lmp|mwh|kwh")


def kind_by_content(table: Table) -> tuple[str, int] | None:
    """The kind of table and the index of its header row."""
    for index, row in enumerate(table.rows(0, _TITLE_ROWS)):
        cells = [cell for cell in row if cell]
        if len(cells) > 1 and (kind := _kind_of_header(cells)):
            return kind, index
    return None


def kind_by_name(table: Table) -> str | None:
    words = re.findall("[a-z]+", title_of(table).casefold())
    kinds = [kind for kind, names in _NAMES.items() if set(words).intersection(names)]
    return kinds[0] if len(kinds) == 1 else None


def title_of(table: Table) -> str:
    return table.sheet or PurePosixPath(table.file).stem


def likely_header(table: Table) -> int:
    """The first row that is about as full as any, for a table whose header was not recognised."""
    counts = [sum(map(bool, row)) for row in table.rows(0, _TITLE_ROWS)]
    return next(index for index, count in enumerate(counts) if 2 * count >= max(counts))


def _kind_of_header(cells: list[str]) -> str | None:
    def fields(spellings: dict[str, list[str]]) -> set[str | None]:
        return {field_of(cell, spellings) for cell in cells[:100]} - {None}

    if {"from_bus", "to_bus"} <= fields(LINES) and fields(LINES) & {"reactance_pu", "limit_mw"}:
        return "lines"
    if header_key(cells[0]) in PERIOD:
        return None if any(_PRICE_WORDS.search(header_key(cell)) for cell in cells) else "load"
    of_units = fields(UNITS)
    if "p_max_mw" in of_units and of_units & {"name", "cost_linear", "cost_points"}:
        return "units"
    if "name" in of_units and of_units & {"cost_linear", "cost_points"}:
        return "units"
    return "areas" if len(fields(AREAS)) == 2 and len(cells) <= 3 else None
