"""Excel's workbooks from before 2007."""

import io
from typing import Any

from hedgewatt.inputs.tables.sheet_details.details import SheetDetails, error_text


def xls_details(workbook: bytes) -> dict[str, SheetDetails]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=workbook,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except Exception as error:  # xlrd has no one class for a damaged file
        raise ValueError from error
    return {sheet.name: _details(sheet, xlrd.XL_CELL_ERROR) for sheet in book.sheets()}


def _details(sheet: Any, error_type: int) -> SheetDetails:
    errors = {
        (row, column): error_text(sheet.cell_value(row, column))
        for row in range(sheet.nrows)
        for column, kind in enumerate(sheet.row_types(row))
        if kind == error_type
    }
    rows, columns = (
        [range(index, index + 1) for index, line in lines.items() if line.hidden]
        for lines in (sheet.rowinfo_map, sheet.colinfo_map)
    )
    return SheetDetails(errors, rows, columns)
