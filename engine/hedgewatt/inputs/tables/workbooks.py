"""Workbooks (.xlsx, .xlsb, .xls, .ods) to a table for each sheet."""

import marshal
import subprocess
import sys
from pathlib import Path

import numpy as np

from hedgewatt.errors import InputError, LimitError
from hedgewatt.inputs import limits
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables.table import Column, Table

_SCRIPT = Path(__file__).with_name("workbook_process.py")
_TIME_LIMIT_S = 600


def read_workbook(file: SourceFile, budget: limits.Budget) -> list[Table]:
    """Dates come back in ISO 8601, and numbers with a decimal point."""
    tables = []
    for sheet, coded in marshal.loads(_run_reader(file)):
        limits.check_limit(len(coded), limits.MAX_COLUMNS, "columns", file.name)
        columns = tuple(Column.coded(np.frombuffer(codes, np.intc), texts) for codes, texts in coded)
        table = Table(file.name, columns, sheet)
        budget.spend(file.name, rows=table.height, cells=table.height * len(columns))
        tables.append(table)
    return tables


def _run_reader(file: SourceFile) -> bytes:
    too_large = LimitError(
        f"{file.name} needs more than the {limits.MAX_WORKBOOK_MEMORY_BYTES // limits.MIB:,} MiB and "
        f"{_TIME_LIMIT_S} seconds that a workbook may take. Delete stray cells far from the table, "
        "or save the table as CSV.",
        file=file.name,
    )
    command = [sys.executable, "-P", str(_SCRIPT), str(limits.MAX_WORKBOOK_MEMORY_BYTES)]
    try:
        done = subprocess.run(command, input=file.content, capture_output=True, timeout=_TIME_LIMIT_S)
    except subprocess.TimeoutExpired:
        raise too_large from None
    if done.returncode == 0:
        return done.stdout
    if done.returncode < 0 or b"MemoryError" in done.stderr:
        raise too_large
    raise InputError(
        f"{file.name} cannot be opened as a workbook: it is damaged or has a password. "
        "Save it again as .xlsx or CSV, without a password.",
        file=file.name,
    )
