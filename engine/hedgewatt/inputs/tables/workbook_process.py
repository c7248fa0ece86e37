"""A script: a workbook on standard input, its sheets' columns on standard output.

It runs as a process of its own, with a cap on memory, because a workbook of a few kilobytes can make
the native reader ask for hundreds of gigabytes and abort. It imports nothing of Hedgewatt, to start quickly.
"""

import contextlib
import datetime
import io
import marshal
import sys
from array import array
from collections.abc import Iterator

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum


def cell_text(value: object) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A fourth decimal keeps 1.234 from being taken for a grouped thousand.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    if isinstance(value, datetime.date):
        value = _moment(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value).replace("\0", "")


def _moment(value: datetime.date) -> datetime.date | datetime.timedelta:
    """To the nearest second, since times are stored as fractions of a day."""
    if value.year <= 1900:  # 24:00 is stored as the first day of the calendar
        hours, minutes = getattr(value, "hour", 0), getattr(value, "minute", 0)
        return datetime.timedelta(days=1, hours=hours, minutes=minutes)
    if isinstance(value, datetime.datetime):
        return (value + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
    return value


def coded_columns(sheet: CalamineSheet) -> Iterator[tuple[bytes, list[str]]]:
    for cells in zip(*sheet.to_python(skip_empty_area=False), strict=True):
        seen: dict[object, int] = {}
        codes = array("i", [seen.setdefault(cell, len(seen)) for cell in cells])
        yield codes.tobytes(), [cell_text(cell) for cell in seen]


def main(memory_bytes: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_bytes, memory_bytes))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets = [(name, list(coded_columns(workbook.get_sheet_by_name(name)))) for name in names]
    sys.stdout.buffer.write(marshal.dumps(sheets))


if __name__ == "__main__":
    main(int(sys.argv[1]))
