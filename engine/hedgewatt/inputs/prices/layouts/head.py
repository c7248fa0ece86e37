"""The top of a table, where layouts look for titles and the header."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Ints
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.tables import Column, Table

_ROWS = 120
_CELLS = 100_000


@dataclass(frozen=True, eq=False)
class Head:
    table: Table
    filled: Ints  # the index in the table of every row that is not blank
    rows: list[list[str]]  # the first of those rows

    @classmethod
    def of(cls, table: Table) -> "Head":
        blank = np.arange(table.height)
        for column in table.columns:
            blank = blank[~column.filled()[blank]] if len(blank) else blank
        filled = np.delete(np.arange(table.height), blank)
        first = filled[: min(_ROWS, max(30, _CELLS // (len(table.columns) + 1)))]
        cells = [column.cells(first) for column in table.columns]
        return cls(
            table, filled, [[" ".join(cell.split()) for cell in row] for row in zip(*cells, strict=True)]
        )

    def titles(self, before: int) -> list[str]:
        return [cell for row in self.rows[:before] for cell in row if cell]

    def frame(self, header: Sequence[str], titles_before: int, first_row: int) -> Frame:
        """The rows from `first_row` on, less the columns that have neither a header nor a cell."""
        rows = self.filled[first_row:]
        columns = [column.take(rows) for column in self.table.columns]
        kept = [i for i, column in enumerate(columns) if header[i] or (column.texts != "").any()]
        return Frame.of(
            self.table,
            [header[i] for i in kept],
            [columns[i] for i in kept],
            rows,
            self.titles(titles_before),
        )

    def unpivoted(self, header_row: int, beside: Sequence[int], across: Sequence[int], name: str) -> Frame:
        """A row for each cell of the columns `across`, whose headers become the column `name`."""
        header, rows = self.rows[header_row], self.filled[header_row + 1 :]
        repeated = [self.table.columns[i].take(np.repeat(rows, len(across))) for i in beside]
        labels = Column.coded(np.tile(np.arange(len(across)), len(rows)), [header[i] for i in across])
        cells = Column.joined([self.table.columns[i].take(rows) for i in across])
        prices = Column(cells.codes.reshape(len(across), len(rows)).T.ravel(), cells.texts)
        titles = [*self.titles(header_row), *(header[i] for i in beside)]
        return Frame.of(
            self.table,
            [*(header[i] for i in beside), name, "price"],
            [*repeated, labels, prices],
            np.repeat(rows, len(across)),
            titles,
        )
