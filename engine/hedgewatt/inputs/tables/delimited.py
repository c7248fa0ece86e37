"""Separated text to columns."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator

import pandas as pd

from hedgewatt.errors import InputError
from hedgewatt.inputs import limits
from hedgewatt.inputs.tables.numbers import is_number
from hedgewatt.inputs.tables.regular import split_regular
from hedgewatt.inputs.tables.table import Column

_SEPARATORS = "\t;,|"
_ANY_SEPARATOR = re.compile(r"[\t;|]|(?<![a-z]),(?! \d{4})|,(?! )")  # but not in "Sat, May 4, 2024"
_NO_SEPARATOR = "\x1f"
_BLOCK_BYTES = 4 * limits.MIB
_BLOCK_CELLS = 20_000_000  # a block's short rows are padded to its widest
_SAMPLE_BYTES = 500_000
_SAMPLE_LINES = 100


def split_columns(name: str, text: bytes, budget: limits.Budget) -> tuple[tuple[Column, ...], str | None]:
    """The columns of UTF-8 text, and the separator that was found."""
    budget.spend(name, rows=text.count(b"\n"))
    if declared := re.match(rb'"?sep=([\t -~])"?[,;]*(?=\n)', text, re.IGNORECASE):
        separator, text = declared[1].decode(), text[declared.end() :]
    else:
        separator = _find_separator(_sample(text))
    if separator == " ":
        separator, text = "\t", re.sub(rb"(?m)^ +", b"", text)
        text = re.sub(rb" {2,}" if re.search(rb"\S {2,}\S", text[:_SAMPLE_BYTES]) else rb" ", b"\t", text)
    blocks: list[list[Column]] = []
    rows = width = 0
    for block in _blocks(name, text):
        blocks.append(_split_block(name, block, separator, rows, width))
        before = rows * width
        rows, width = rows + len(blocks[-1][0]), len(blocks[-1])
        budget.spend(name, cells=rows * width - before)
    columns = tuple(
        Column.joined([part[i] if i < len(part) else Column.constant("", len(part[0])) for part in blocks])
        for i in range(width)
    )
    while columns and not any(columns[-1].texts):
        columns = columns[:-1]
    return columns, None if separator == _NO_SEPARATOR else separator


def widest_row(head: bytes) -> int:
    """The number of columns that the first rows of a text show."""
    lines = [line[: csv.field_size_limit()] for line in _sample(head)]
    rows = (
        next(csv.reader([line], delimiter=separator))
        for separator in [_find_separator(lines)]
        for line in lines
    )
    return max(map(len, rows), default=1)


def _sample(text: bytes) -> list[str]:
    lines = text[:_SAMPLE_BYTES].decode(errors="ignore").split("\n")
    return [line for line in lines if line.strip(_SEPARATORS + " ")][:_SAMPLE_LINES]


def _find_separator(lines: list[str]) -> str:
    scores = {separator: _score(lines, separator) for separator in _SEPARATORS}
    best = max(scores, key=lambda separator: scores[separator])
    if scores[best] > 0.25:
        return best
    if not any(line.startswith('"') for line in lines) and _score(lines, " ") > 0.8:
        return " "
    return best if scores[best] else _NO_SEPARATOR


def _score(lines: list[str], separator: str) -> float:
    """The right separator splits most lines alike, and leaves no other one inside the cells."""
    if not any(separator in line for line in lines):
        return 0.0
    limit = csv.field_size_limit()
    rows = [next(csv.reader([line[:limit]], delimiter=separator, skipinitialspace=True)) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0.0
    width, count = widths.most_common(1)[0]
    cells = [cell for row in [row for row in rows if len(row) == width][-10:] for cell in row[:50]]
    clean = sum(not _ANY_SEPARATOR.search(cell) or is_number(cell.strip()) for cell in cells)
    return (count + widths.total()) / (2 * len(rows)) * (clean + 0.1) / len(cells)


def _blocks(name: str, text: bytes) -> Iterator[bytes]:
    """Runs of whole rows, so that the parser's working memory does not grow with the file."""
    start = 0
    while start < len(text):
        end = text.find(b"\n", start + _BLOCK_BYTES) + 1 or len(text)
        quotes = text.count(b'"', start, end) if text.find(b'"', start, end) >= 0 else 0
        for _ in range(_SAMPLE_LINES):  # a quoted cell may hold line ends
            if quotes % 2 == 0:
                break
            further = text.find(b"\n", end) + 1 or len(text)
            quotes, end = quotes + text.count(b'"', end, further), further
        limits.check_limit(end - start - _BLOCK_BYTES, limits.MAX_ROW_BYTES, "bytes in one row", name)
        yield text[start:end]
        start = end


def _split_block(name: str, block: bytes, separator: str, rows_before: int, width: int) -> list[Column]:
    mark = separator.encode()
    width = width or 1 + max(line.count(mark) for line in block.split(b"\n", _SAMPLE_LINES)[:_SAMPLE_LINES])
    limits.check_limit(width, limits.MAX_COLUMNS, "columns", name)
    return split_regular(block, separator, width) or _parse(name, block, separator, rows_before, width)


def _parse(name: str, block: bytes, separator: str, rows_before: int, width: int) -> list[Column]:
    mark = separator.encode()
    while True:
        limits.check_limit(width, limits.MAX_COLUMNS, "columns", name)
        limits.check_limit(width * block.count(b"\n"), _BLOCK_CELLS, "empty cells", name)
        try:
            # The parser takes its width from the first row, so it is given one of full width.
            frame = pd.read_csv(
                io.BytesIO(b"x" + mark * (width - 1) + b"\n" + block),
                sep=separator,
                header=None,
                dtype=object,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                low_memory=False,
            )
        except pd.errors.ParserError as error:
            widest = 1 + max(line.count(mark) for line in block.split(b"\n"))
            if wider := re.search(r"Expected \d+ fields in line \d+, saw (\d+)", str(error)):
                width = max(widest, int(wider[1]))
                continue
            found = re.search(r"starting at row (\d+)", str(error))
            row = rows_before + (int(found[1]) if found else 1)
            raise InputError(
                f"{name}, row {row}: a quotation mark is opened and never closed, or the text is damaged. "
                "Mend the row, or download the file again.",
                file=name,
                row=row,
            ) from None
        return [Column.of(cells.to_numpy()[1:]) for _, cells in frame.items()]
