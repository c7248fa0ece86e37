"""Bytes to tables of text, whatever the packing, encoding or separator."""

from hedgewatt.inputs.tables.archives import unpack
from hedgewatt.inputs.tables.error_cells import is_error, refuse_error_cells
from hedgewatt.inputs.tables.numbers import Numbers, decimal_mark, parse_numbers
from hedgewatt.inputs.tables.reader import read_tables
from hedgewatt.inputs.tables.table import Column, Table
from hedgewatt.inputs.tables.text import decode

__all__ = [
    "Column",
    "Numbers",
    "Table",
    "decimal_mark",
    "decode",
    "is_error",
    "parse_numbers",
    "read_tables",
    "refuse_error_cells",
    "unpack",
]
