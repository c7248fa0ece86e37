"""Excel's binary workbooks, whose parts are runs of numbered records ([MS-XLSB])."""

import struct
import zipfile
from collections.abc import Iterator

from hedgewatt.inputs.tables.sheet_details.details import SheetDetails, error_text, related_parts

_ROW, _ERROR_CELL, _ERROR_FORMULA, _COLUMNS, _SHEET = 0, 3, 11, 60, 156
_ROW_IS_HIDDEN, _COLUMN_IS_HIDDEN = 0x10, 0x01


def xlsb_details(archive: zipfile.ZipFile) -> dict[str, SheetDetails]:
    parts, found = related_parts(archive, "workbook.bin"), {}
    for _, record in _records(archive.read("xl/workbook.bin"), {_SHEET}):
        link, rest = _text(record[8:])
        if link in parts:
            found[_text(rest)[0]] = _details(archive.read(parts[link]))
    return found


def _details(sheet: bytes) -> SheetDetails:
    details, row = SheetDetails(), 0
    for kind, record in _records(sheet, {_ROW, _ERROR_CELL, _ERROR_FORMULA, _COLUMNS}):
        first, second = struct.unpack_from("<II", record)
        if kind == _ROW:
            row = first
            if record[11] & _ROW_IS_HIDDEN:
                details.hidden_rows.append(range(row, row + 1))
        elif kind != _COLUMNS:
            details.errors[row, first] = error_text(record[8])
        elif record[16] & _COLUMN_IS_HIDDEN:
            details.hidden_columns.append(range(first, second + 1))
    return details


def _records(part: bytes, wanted: set[int]) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part):
        kind, at = _varint(part, at)
        size, at = _varint(part, at)
        if kind in wanted:
            yield kind, part[at : at + size]
        at += size


def _varint(part: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, the lowest first, in up to four bytes."""
    number = 0
    for shift in (0, 7, 14, 21):
        number, at = number | (part[at] & 0x7F) << shift, at + 1
        if part[at - 1] < 0x80:
            break
    return number, at


def _text(record: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * int.from_bytes(record[:4], "little")
    return record[4:end].decode("utf-16-le", "replace"), record[end:]
