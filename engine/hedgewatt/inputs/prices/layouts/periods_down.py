"""A row for each period: long tables, wide tables and scenario tables."""

from collections import Counter

from hedgewatt.inputs.prices import words
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.layouts.head import Head
from hedgewatt.inputs.prices.report import Log
from hedgewatt.inputs.prices.timing.spellings import spelling_of
from hedgewatt.inputs.prices.units import unit_in
from hedgewatt.inputs.tables.numbers import is_number

_HEADER_REACH = 6  # rows above the first row of data
_TIME_COLUMN_REACH = 30


def periods_down(head: Head, log: Log) -> Frame | None:
    first = _first_data_row(head.rows)
    if first is None:
        return None
    at = _header_row(head.rows, first)
    if at is None:
        return head.frame([""] * len(head.table.columns), first, first)
    # Rows between the header and the data give units or types, unless they are data gone wrong.
    first = next((i for i in range(at + 1, first) if any(map(is_number, head.rows[i]))), first)
    header = _with_units(head.rows[at], head.rows[at + 1 : first])
    names = [name for name in header if name]
    if len(set(names)) < len(names) and at > 0 and sum(map(bool, head.rows[at - 1])) > 1:
        header = _with_groups(header, head.rows[at - 1])
    return head.frame(header, at, first)


def _first_data_row(rows: list[list[str]]) -> int | None:
    stamped = [{i for i, cell in enumerate(row[:_TIME_COLUMN_REACH]) if spelling_of(cell)} for row in rows]
    numbers = [sum(map(is_number, row)) for row in rows]
    counts = Counter(
        column for columns, found in zip(stamped, numbers, strict=True) if found for column in columns
    )
    numeric = [i for i, row in enumerate(rows) if numbers[i] > 1 and not any(map(words.is_about_time, row))]
    if not counts or max(counts.values()) < len(numeric) / 2:
        # No dates to go by: years, hours and samples are plain numbers, under a header that says so.
        named = (i for i, row in enumerate(rows) if any(map(words.is_about_time, row)))
        after = next(named, -1)
        return next((i for i in numeric if i > after), numeric[0] if numeric else None)
    column = counts.most_common(1)[0][0]
    first = next(i for i in range(len(rows)) if column in stamped[i] and numbers[i])
    stamps, fractions = stamped[first], _fractions(rows[first])
    # Above it may be periods whose prices are unknown, or prices whose time is damaged.
    while first > 0 and (
        stamped[first - 1] == stamps or (fractions and _fractions(rows[first - 1]) == fractions)
    ):
        first -= 1
    return first


def _fractions(row: list[str]) -> set[int]:
    return {i for i, cell in enumerate(row) if is_number(cell) and not cell.isdecimal()}


def _header_row(rows: list[list[str]], first: int) -> int | None:
    """The row above the data that names most of its columns, and best of all a time column."""
    used = [i for i in range(len(rows[0])) if any(row[i] for row in rows[first:])]

    def merit(index: int) -> tuple[float, int, int]:
        names = [rows[index][i] for i in used if rows[index][i]]
        about_time = len(names) > 1 and any(map(words.is_about_time, names))
        return len(names) + 1.5 * about_time, len({name for name in names if not is_number(name)}), index

    above = [
        i for i in range(max(0, first - _HEADER_REACH), first) if any(rows[i][column] for column in used[1:])
    ]
    return max(above, key=merit, default=None)


def _with_units(header: list[str], below: list[list[str]]) -> list[str]:
    header = list(header)
    for row in below:
        for i, cell in enumerate(row):
            if not header[i]:
                header[i] = cell
            elif unit_in(cell) or words.has_word(words.NOT_PRICE_WORD, cell):
                header[i] += f" ({cell})" if "(" not in cell else f" {cell[cell.index('(') :]}"
    return header


def _with_groups(header: list[str], above: list[str]) -> list[str]:
    """Tell columns of one name apart by the merged cells above them."""
    uses, group, named = Counter(header), "", []
    for name, cell in zip(header, above, strict=True):
        group = cell or group
        named.append(f"{group} {name}".strip() if name and uses[name] > 1 else name)
    return named
