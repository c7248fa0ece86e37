"""JSON, as market data services return it, to columns."""

import json
from typing import Any

from hedgewatt.inputs import limits
from hedgewatt.inputs.tables.table import Column
from hedgewatt.inputs.tables.text import NotATableError
from hedgewatt.inputs.tables.workbook_process import cell_text

_MAX_BYTES = 64 * limits.MIB  # parsed JSON takes up to thirty times its size


def json_columns(name: str, text: bytes, budget: limits.Budget) -> tuple[Column, ...]:
    """The one list of records, or set of parallel lists, in a document. Keys become the header row."""
    limits.check_limit(len(text), _MAX_BYTES, "bytes of JSON", name)
    try:
        found = _record_lists(json.loads(text))
        if len(found) != 1:
            raise ValueError
        keys = list(dict.fromkeys(key for record in found[0] for key in record))
        limits.check_limit(len(keys), limits.MAX_COLUMNS, "columns", name)
        budget.spend(name, rows=len(found[0]), cells=len(found[0]) * len(keys))
        return tuple(
            Column.of([cell_text(key), *(cell_text(row.get(key)) for row in found[0])]) for key in keys
        )
    except (ValueError, RecursionError):
        raise NotATableError(
            f"{name} looks like JSON, but is damaged or is not one list of records. Give the table as CSV.",
            file=name,
        ) from None


def _record_lists(node: Any) -> list[list[dict[str, Any]]]:
    if isinstance(node, list):
        return [node] if node and all(isinstance(item, dict) for item in node) else []
    if not isinstance(node, dict):
        return []
    # What the document says of all its records goes with each of them.
    shared = {key: value for key, value in node.items() if key.lower() in ("unit", "currency")}
    found = [records for value in node.values() for records in _record_lists(value)]
    lists = {key: value for key, value in node.items() if isinstance(value, list) and value}
    if not found and len(lists) > 1:
        found = [[dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]]
    return [[shared | record for record in records] for records in found]
