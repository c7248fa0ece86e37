"""From the user's files to tables: each kind of file is told by its content, never by its name."""

import re
from collections.abc import Sequence
from dataclasses import replace

from hedgewatt.errors import InputError
from hedgewatt.inputs.limits import Budget
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables.archives import is_workbook, unpack
from hedgewatt.inputs.tables.delimited import split_columns
from hedgewatt.inputs.tables.records import json_columns
from hedgewatt.inputs.tables.table import Table
from hedgewatt.inputs.tables.text import NotATableError, to_utf8
from hedgewatt.inputs.tables.workbooks import read_workbook


def read_tables(files: Sequence[SourceFile], skipped: list[InputError] | None = None) -> list[Table]:
    """A table for each text file and each sheet, inside archives too. Empty ones have no columns.

    A file of a kind that holds no table is an error, which goes into `skipped` where that is given.
    """
    budget = Budget()
    tables = []
    for file in unpack(files, budget):
        try:
            found = read_workbook(file, budget) if is_workbook(file) else [_read_text(file, budget)]
        except NotATableError as error:
            if skipped is None:
                raise
            skipped.append(error)
        else:
            tables += [_split_whole_lines(table, budget) for table in found]
    return tables


def _read_text(file: SourceFile, budget: Budget) -> Table:
    text, notes = to_utf8(file)
    if re.match(rb'\s*(\[\s*)?\{\s*"', text):
        return Table(file.name, json_columns(file.name, text, budget), notes=notes)
    if re.match(rb"\s*<(\?xml|!doctype|html|table|meta|\w+ xmlns)", text, re.IGNORECASE):
        raise NotATableError(
            f"{file.name} is XML or a web page. Download the table as CSV, "
            "or open it in a spreadsheet and save it as .xlsx.",
            file=file.name,
        )
    columns, separator = split_columns(file.name, text, budget)
    return Table(file.name, columns, separator=separator, notes=notes)


def _split_whole_lines(table: Table, budget: Budget) -> Table:
    """Undo what a spreadsheet does when it expects another separator: each line in a single cell."""
    if not table.columns or any(column.filled().any() for column in table.columns[1:]):
        return table
    lines = table.columns[0]
    if not any(mark in line for line in lines.cells(slice(100)) for mark in ",;\t"):
        return table
    budget.spend(table.file, rows=-table.height)
    columns, separator = split_columns(table.file, "\n".join(lines.cells()).encode(), budget)
    return replace(table, columns=columns, separator=separator)
