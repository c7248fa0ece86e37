"""Which columns hold numbers, which name the nodes, and which hold other text."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

from hedgewatt.inputs.prices import words
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.quantities import Quantity, quantity
from hedgewatt.inputs.prices.report import Log
from hedgewatt.inputs.tables import is_error
from hedgewatt.inputs.tables.numbers import is_gap, is_number

_FRACTION_FIRST = re.compile(r"-?\d+[.,]\d+\s*[^\d\s.,]")


@dataclass(frozen=True, kw_only=True)
class Roles:
    prices: dict[int, Quantity]  # one column in a long table, one for each node in a wide one
    node: int | None
    labels: tuple[int, ...]  # the other columns of text
    numeric: tuple[int, ...]


# Chooses the columns of a series that is no price, given the frame and the columns that tell the time.
ColumnPicker = Callable[[Frame, Collection[int], Log], Roles]


def sort_columns(frame: Frame, taken: Collection[int]) -> Roles:
    """The columns beside those `taken` for the time, with every named column of numbers under `prices`."""
    samples = {i: frame.sample(i) for i in range(len(frame.header)) if i not in taken}
    known = {i: [cell for cell in cells if not is_gap(cell)] for i, cells in samples.items()}
    node = _node_column(frame, known)
    numeric = [i for i, cells in known.items() if i != node and _holds_numbers(frame, i, cells)]
    # An auction's number is a label.
    numeric = [i for i in numeric if words.key(frame.header[i]) != "sequence"]
    named = [i for i in numeric if frame.header[i] or not any(frame.header)]
    candidates = {
        i: quantity(frame.header[i]) for i in named if words.key(frame.header[i]) not in words.SUPERSEDED
    }
    labels = tuple(i for i, cells in samples.items() if cells and i != node and i not in numeric)
    return Roles(prices=candidates, node=node, labels=labels, numeric=tuple(numeric))


def _holds_numbers(frame: Frame, column: int, known: list[str]) -> bool:
    """Damaged prices count too, so that they are refused by row rather than dropped as text."""
    if not known:  # a node that was added late, or one that has no prices
        known = [cell for cell in frame.columns[column].texts.tolist() if not is_gap(cell)][:100]
        return any(map(is_number, known)) or (not known and bool(frame.columns[column].filled().any()))
    share = sum(
        is_number(cell) or is_error(cell) or bool(_FRACTION_FIRST.match(cell)) for cell in known
    ) / len(known)
    return share >= 0.5 or (share > 0 and quantity(frame.header[column]).is_price)


def _node_column(frame: Frame, known: dict[int, list[str]]) -> int | None:
    for pattern in words.NODES:
        for column, cells in known.items():
            if cells and words.says(pattern, frame.header[column]):
                # A node in a wide table may itself be called "Hub".
                has_fractions = any(is_number(cell) and not cell.isdecimal() for cell in cells)
                if not has_fractions:
                    return column
    return None
