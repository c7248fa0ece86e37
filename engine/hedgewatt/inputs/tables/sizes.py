"""Holding a file to the limits while it streams past."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from hedgewatt.inputs import limits
from hedgewatt.inputs.tables.delimited import widest_row
from hedgewatt.inputs.tables.documents import check_document_size, is_document
from hedgewatt.inputs.tables.text import wide_encoding


def check_size(name: str, blocks: Iterator[bytes], budget: limits.Budget) -> None:
    """Refuse what reading the file would refuse for its size, with one block in memory."""
    first = next(blocks, b"")
    wide = wide_encoding(first)
    head = first.decode(wide or "utf-8-sig", "replace").encode()
    if b"\0" in head or is_document(head):
        _check_bytes(name, chain([first], blocks), is_document(head))
        return
    line_end = b"\n" if b"\n" in head or b"\r" not in head else b"\r"
    width = widest_row(head.replace(line_end, b"\n").replace(b"\r", b""))
    limits.check_limit(width, limits.MAX_COLUMNS, "columns", name)
    row_bytes = 0
    for block in chain([first], blocks):
        rows = int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord(line_end)))
        budget.spend(name, rows=rows, cells=rows * width)
        row_bytes = 0 if rows else row_bytes + len(block)
        limits.check_limit(row_bytes, 2 * limits.MAX_ROW_BYTES, "bytes in one row", name)


def _check_bytes(name: str, blocks: Iterator[bytes], of_document: bool) -> None:
    size = 0
    for block in blocks:
        size += len(block)
        if of_document:
            check_document_size(name, size)
        limits.check_limit(size, limits.MAX_INNER_BINARY_BYTES, "bytes inside an archive", name)
