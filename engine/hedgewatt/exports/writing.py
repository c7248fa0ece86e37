"""Rows to CSV bytes that a spreadsheet reads as meant."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from hedgewatt.exports.options import Dialect
from hedgewatt.inputs.prices.report import some

Cell = str | int | Decimal

# Separator, decimal mark, encoding. Excel needs the byte-order mark to recognise UTF-8.
_DIALECTS = {"standard": (",", ".", "utf-8"), "european": (";", ",", "utf-8-sig")}
# A spreadsheet set to another separator splits a name there, so a formula can also begin after one.
_FORMULA_START = re.compile(r"""(^|[,;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])""")


@dataclass(frozen=True)
class Sheet:
    """Text is `str`; a number never is. The first row is the header."""

    rows: list[list[Cell]]
    notes: tuple[str, ...] = ()


def write_csv(sheet: Sheet, dialect: Dialect) -> bytes:
    separator, decimal_mark, encoding = _DIALECTS[dialect]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [_spell(cell, decimal_mark) for cell in row] for row in sheet.rows
    )
    return text.getvalue().encode(encoding)


def guard_notes(names: Iterable[str]) -> tuple[str, ...]:
    guarded = [name for name in dict.fromkeys(names) if _FORMULA_START.search(name)]
    if not guarded:
        return ()
    listed = some(map(repr, guarded))
    return (f"An apostrophe was added to {listed}, so that a spreadsheet does not see a formula there.",)


def _spell(cell: Cell, decimal_mark: str) -> str:
    if isinstance(cell, str):
        return _FORMULA_START.sub(r"\1'", cell)
    return format(Decimal(cell) + 0, "f").replace(".", decimal_mark)  # adding zero drops the sign of -0
