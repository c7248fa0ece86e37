"""Piecewise-linear costs, written as `MW:cost` pairs."""

import re
from dataclasses import replace
from itertools import pairwise

from hedgewatt.inputs.cases.records import Record
from hedgewatt.inputs.tables import decimal_mark

Points = tuple[tuple[float, float], ...]

MAX_POINTS = 100
_FIELD = "cost_points"
# Costs printed to a few digits can bulge above a straight line by about this share of the largest.
_ROUNDING = 1e-4


def spell_points(points: Points) -> str:
    return " ".join(":".join(repr(float(value)).removesuffix(".0") for value in point) for point in points)


def read_points(record: Record) -> tuple[Points, float]:
    """A convex curve, or none, and how far a point had to be lowered to make it convex."""
    text = re.sub(" ?: ?", ":", record.text(_FIELD))
    pairs = [pair.split(":") for pair in re.split(", |[;| ]", text) if pair]
    if not pairs:
        return (), 0.0
    if not 2 <= len(pairs) <= MAX_POINTS or any(len(pair) != 2 for pair in pairs):
        example = "such as 0:0 50:1000 100:2400"
        raise record.error(_FIELD, f"write 2 to {MAX_POINTS} pairs of MW and cost per hour, {example}.")
    # A spreadsheet that changes the table's decimal mark leaves this text alone, so it must show its own.
    own_mark = decimal_mark([number for pair in pairs for number in pair])
    record = replace(record, mark=own_mark or ("." if record.mark == "." and "," not in text else None))
    points = [(record.read_number(_FIELD, mw), record.read_number(_FIELD, cost)) for mw, cost in pairs]
    for (before_mw, _), (mw, _) in pairwise(points):
        if mw < before_mw + 1e-6:
            raise record.error(_FIELD, f"{mw:g} MW follows {before_mw:g} MW. List the points by rising MW.")
    return _convex(record, points)


def _convex(record: Record, points: list[tuple[float, float]]) -> tuple[Points, float]:
    scale = max(abs(cost) for _, cost in points)
    hull: list[tuple[float, float]] = []
    for point in points:
        while len(hull) > 1 and _bulge(hull[-1], hull[-2], point) > 1e-12 * scale:
            hull.pop()
        hull.append(point)
    bulges = {
        point: _bulge(point, left, right)
        for left, right in pairwise(hull)
        for point in points
        if left < point < right
    }
    for (mw, _), bulge in bulges.items():
        if bulge > _ROUNDING * scale:
            raise record.error(
                _FIELD,
                f"the marginal cost falls after {mw:g} MW, but the curve must be convex. "
                "Drop or lower that point.",
            )
    return tuple(hull), max(bulges.values(), default=0.0)


def _bulge(point: tuple[float, float], left: tuple[float, float], right: tuple[float, float]) -> float:
    """How far the point lies above the straight line from left to right."""
    return point[1] - left[1] - (right[1] - left[1]) * (point[0] - left[0]) / (right[0] - left[0])
