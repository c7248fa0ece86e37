"""Which of a case's tables a file or a sheet holds, and where its header is."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from hedgewatt.inputs.cases.headers import (
    AREAS,
    LINES,
    PERIOD,
    SHAPE,
    TOTAL,
    UNITS,
    Spellings,
    field_of,
)
from hedgewatt.inputs.cases.options import Target
from hedgewatt.inputs.cases.spelling import header_key
from hedgewatt.inputs.tables import Table

_TITLE_ROWS = 30
_NAMES = {
    "units": ("units", "generators", "gens", "gen", "plants"),
    "lines": ("lines", "branches", "branch"),
    "load": ("load", "loads", "demand", "shape"),
    "areas": ("areas",),
}
# In a header or a file's name, these speak of prices.
_DATED_OR_PRICED = re.compile(r"sample|scenario|date|day|year|month|pri[csx]|preis|lb?mp|[mk]wh|\d{6}")
_PRICE_TITLE = re.compile(r"price|preis|prix|lb?mp|spp|zone|hub")
_BUS = re.compile(r"(bus|b)?\d{1,5}(mw)?")


def kind_by_content(table: Table) -> tuple[str, int] | None:
    """The kind of table and the index of its header row."""
    for index, row in enumerate(table.rows(0, _TITLE_ROWS)):
        cells = [cell for cell in row if cell][:100]
        if len(cells) > 1 and (kind := _kind_of_header(cells, table)):
            return kind, index
    return None


def kind_by_name(table: Table) -> str | None:
    title = title_of(table).casefold()
    words = re.findall("[a-z]+", title)
    kinds = [kind for kind, names in _NAMES.items() if {*words[:1], *words[-1:]}.intersection(names)]
    return kinds[0] if len(kinds) == 1 and not _PRICE_TITLE.search(title) else None


def mapped_header(table: Table, targets: Sequence[Target]) -> int | None:
    """The index of the row that holds a header which the user has mapped to the units' capacity."""
    sizes = [target for target in targets if target.column == "p_max_mw"]
    rows = enumerate(table.rows(0, _TITLE_ROWS) if sizes else ())
    return next((index for index, row in rows if any(t.is_for(cell) for t in sizes for cell in row)), None)


def title_of(table: Table) -> str:
    return table.sheet or PurePosixPath(table.file).stem


def likely_header(table: Table) -> int:
    """The first row that is about as full as any, for a table whose header was not recognised."""
    counts = [sum(map(bool, row)) for row in table.rows(0, _TITLE_ROWS)]
    return next(index for index, count in enumerate(counts) if 3 * count >= 2 * max(counts))


def _kind_of_header(cells: list[str], table: Table) -> str | None:
    def fields(spellings: Spellings) -> set[str | None]:
        return {field_of(cell, spellings) for cell in cells} - {None}

    of_lines, of_units = fields(LINES), fields(UNITS)
    if {"from_bus", "to_bus"} <= of_lines and len(of_lines) > 2:
        return "lines"
    if _is_load([header_key(cell) for cell in cells], table):
        return "load"
    has_cost = bool(of_units & {"cost_linear", "cost_points"})
    if ("name" in of_units) + ("p_max_mw" in of_units) + has_cost > 1 and not fields({"period": PERIOD}):
        return "units"
    return "areas" if len(cells) == len(fields(AREAS)) == 2 else None


def _is_load(keys: list[str], table: Table) -> bool:
    """'hour, North, South' could as well head a day's prices, so it takes the file's name to settle it."""
    others = [key for key in keys if key not in PERIOD]
    if len(others) != len(keys) - 1 or any(map(_DATED_OR_PRICED.search, others)):
        return False
    if kind_by_name(table) == "load" or all(key in TOTAL or key in SHAPE for key in others):
        return True
    looks_own = keys[0] == "period" or (keys[0] in PERIOD and all(map(_BUS.fullmatch, others)))
    return looks_own and not _PRICE_TITLE.search(title_of(table).casefold())
