"""The shapes in which documents hold a table, each turned into a list of records."""

import re
from collections import Counter
from typing import Any

Path = tuple[str, ...]
Record = dict[str, Any]

TIME = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-]\d\d|\d\d?:\d\d|1\d{9}(\d{3})?$|20\d{6}$")
_NESTED = (dict, list)
_KEY, _INDEX = "key", "index"


def lists_and_fields(record: Record) -> tuple[dict[Path, Any], dict[Path, list[Record]]]:
    """A record's single values, however deep, and the lists of records that it holds."""
    fields: dict[Path, Any] = {}
    lists: dict[Path, list[Any]] = {}
    _flatten(record, (), fields, lists)
    if not lists:
        return fields, {}
    arrays = {path: items for path, items in lists.items() if not any(isinstance(i, _NESTED) for i in items)}
    found = {path: _records(items, lists, arrays) for path, items in lists.items() if path not in arrays}
    fields |= {path: items[0] for path, items in arrays.items() if len(items) == 1}
    if (length := max(map(len, arrays.values()), default=0)) > 1:
        parallel = {path: items for path, items in arrays.items() if len(items) == length}
        found[next(iter(parallel))] = _zipped(parallel)
    return fields, found


def _flatten(node: Record, above: Path, fields: dict[Path, Any], lists: dict[Path, list[Any]]) -> None:
    nested = {key: value for key, value in node.items() if isinstance(value, _NESTED)}
    fields |= {(*above, key): value for key, value in node.items() if key not in nested}
    if nested and (keyed := _take_columns(nested) or _take_series(nested)):
        lists[(*above, "")] = keyed
    for key, value in nested.items():
        if isinstance(value, list):
            lists |= {(*above, key): value} if value else {}
        elif _is_index(value):
            rows = value.items()
            lists[(*above, key)] = [
                {_INDEX: at} | (v if isinstance(v, dict) else {"value": v}) for at, v in rows
            ]
        else:
            _flatten(value, (*above, key), fields, lists)


def _take_columns(nested: Record) -> list[Record]:
    """Remove the fields that give a value for each time or row number, and return them as records."""
    columns = {
        key: nested.pop(key)
        for key, value in list(nested.items())
        if isinstance(value, dict)
        and _is_index(value)
        and not isinstance(next(iter(value.values())), _NESTED)
    }
    rows = dict.fromkeys(row for column in columns.values() for row in column)
    return [
        {_INDEX: row} | {key or "value": cells.get(row) for key, cells in columns.items()} for row in rows
    ]


def _take_series(nested: Record) -> list[Record]:
    """Remove the series of one shape, such as one for each area, and return them as records."""
    shapes = {key: shape for key, value in nested.items() if (shape := _series_shape(value))}
    uses = Counter(shapes.values())
    common = next((shape for shape, number in uses.most_common(1) if number > 1), None)
    return [{_KEY: key, "": nested.pop(key)} for key, shape in shapes.items() if shape == common]


def _is_index(node: Record) -> bool:
    """Numbers may also name a few nodes, so they must count from the start."""
    if not node or not next(iter(node))[:1].isdigit():
        return False
    counts = len(node) > 2 and all(key.isdecimal() for key in node) and {"1", "2"} <= node.keys()
    return counts or all(TIME.match(key) for key in node)


def _series_shape(node: Any) -> tuple[Any, ...] | None:
    """The names of a series' fields, for a list of records or for whatever holds one."""
    if isinstance(node, list) and node and isinstance(node[0], _NESTED):
        return tuple(sorted(node[0])) if isinstance(node[0], dict) else (len(node[0]),)
    if isinstance(node, dict):
        return tuple((key, shape) for key, value in node.items() if (shape := _series_shape(value))) or None
    return None


def _records(items: list[Any], lists: dict[Path, list[Any]], arrays: dict[Path, list[Any]]) -> list[Record]:
    """Lists beside `items` may hold the names of its columns, or the times of its rows."""
    if records := [item for item in items if isinstance(item, dict)]:
        return [record | _axes(record, arrays) for record in records] if arrays else records
    rows = [item for item in items if isinstance(item, list)]
    if any(isinstance(cell, _NESTED) for row in rows[:1] for cell in row):
        return [{"": row} for row in rows]
    width = max(map(len, rows))
    names = next(filter(None, (_names(other) for other in lists.values() if len(other) == width)), None)
    if not names and len(rows) > 1 and (names := _names(rows[0])):
        rows = rows[1:]
    names = names or (["time", "value"] if width == 2 else [f"column {i + 1}" for i in range(width)])
    beside = {path[-1]: cells for path, cells in arrays.items() if len(cells) == len(rows) and cells != names}
    return [
        {name: cells[i] for name, cells in beside.items()} | dict(zip(names, row, strict=False))
        for i, row in enumerate(rows)
    ]


def _axes(series: Record, arrays: dict[Path, list[Any]]) -> Record:
    """A chart's series share the list of times that stands beside them."""
    lengths = {len(value) for value in series.values() if isinstance(value, list)}
    return {
        path[-1]: cells for path, cells in arrays.items() if len(cells) in lengths and path[-1] not in series
    }


def _names(items: list[Any]) -> list[str] | None:
    names = [item.get("name") or item.get("id") if isinstance(item, dict) else item for item in items]
    are_names = all(isinstance(name, str) and not TIME.match(name) for name in names)
    return [str(name) for name in names] if are_names else None


def _zipped(arrays: dict[Path, list[Any]]) -> list[Record]:
    """A list that stands alone is numbered, since its holder may give a start and a resolution."""
    uses = Counter(path[-1] for path in arrays)
    names = [" ".join(path[-2:]).strip() if uses[path[-1]] > 1 else path[-1] for path in arrays]
    records = [dict(zip(names, row, strict=True)) for row in zip(*arrays.values(), strict=True)]
    return records if len(arrays) > 1 else [{"position": i} | record for i, record in enumerate(records, 1)]
