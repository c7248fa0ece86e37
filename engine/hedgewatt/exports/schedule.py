"""The schedule as a row per unit and period, and as a row per unit with the hours across."""

from decimal import Decimal

from hedgewatt.aliases import Json
from hedgewatt.bids.rounding import Rounded
from hedgewatt.exports.options import ExportOptions
from hedgewatt.exports.writing import Cell, Sheet
from hedgewatt.inputs.case import Case

KEY_COLUMNS = ("period", "start", "end", "unit", "price_node")


def key_cells(result: Json, unit: int, period: int) -> list[Cell]:
    times = [result[key][period] if result[key] else "" for key in ("period_starts", "period_ends")]
    return [period + 1, *times, result["units"][unit]["name"], result["units"][unit]["price_node"]]


def schedule_sheet(result: Json, case: Case, rounded: Rounded, options: ExportOptions) -> Sheet:
    has_status = any(unit.committable for unit in case.units) or not rounded.is_on.all()
    rows: list[list[Cell]] = [[*KEY_COLUMNS, "mw", "expected_price", *["status"] * has_status]]
    for period in range(rounded.steps.shape[1]):
        for unit, about in enumerate(result["units"]):
            price = Decimal(f"{result['expected_prices'][about['price_node']][period]:.4f}")
            status = ["on" if rounded.is_on[unit, period] else "off"] * has_status
            output = rounded.exact_mw(rounded.steps[unit, period])
            rows.append([*key_cells(result, unit, period), output, price, *status])
    return Sheet(rows)


def hours_across_sheet(result: Json, case: Case, rounded: Rounded, options: ExportOptions) -> Sheet:
    labels = _clock_labels(result["period_starts"]) or range(1, rounded.steps.shape[1] + 1)
    rows: list[list[Cell]] = [["date", "unit", "price_node", *labels]]
    for about, steps in zip(result["units"], rounded.steps, strict=True):
        rows.append([result["date"] or "", about["name"], about["price_node"], *map(rounded.exact_mw, steps)])
    return Sheet(rows)


def _clock_labels(starts: list[str]) -> list[str]:
    """Each period's start. Where the clocks go back, the repeated times are told apart."""
    labels: list[str] = []
    for start in starts:
        clock = start[11:16]
        labels.append(f"{clock} (repeated)" if clock in labels else clock)
    return labels
