"""Parquet to a table."""

from hedgewatt.errors import InputError
from hedgewatt.inputs import limits
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables.isolated import decoded_columns, read_isolated
from hedgewatt.inputs.tables.table import POINT_IS_DECIMAL, Table

PARQUET = b"PAR1"


def read_parquet(file: SourceFile, budget: limits.Budget) -> Table:
    """Row 1 holds the columns' names. Zoned times come in UTC, with their zone in a column of its own."""
    damaged = InputError(
        f"{file.name} cannot be opened as Parquet: it is damaged, cut short or encrypted. Download it again.",
        file=file.name,
    )
    cure = "Leave out the days, nodes or columns that you do not need."
    most = limits.MAX_ROWS - budget.rows, limits.MAX_CELLS - budget.cells
    rows, width, coded = read_isolated(file, "parquet", damaged, cure, *most)
    limits.check_limit(width, limits.MAX_COLUMNS, "columns", file.name)
    budget.spend(file.name, rows=rows, cells=rows * width)
    return Table(file.name, decoded_columns(coded), separator=POINT_IS_DECIMAL)
