"""Offer curves: the schedule at the floor price, and spare capacity at marginal cost."""

from decimal import ROUND_CEILING, Decimal

import numpy as np

from hedgewatt.aliases import Floats, Json
from hedgewatt.assets.fleet import Fleet
from hedgewatt.bids.rounding import Rounded
from hedgewatt.bids.rounding.lattice import steps_within
from hedgewatt.exports.options import ExportOptions
from hedgewatt.exports.schedule import KEY_COLUMNS, key_cells
from hedgewatt.exports.writing import Cell, Sheet
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.prices.report import some

MAX_STEPS = 10
_CENT = Decimal("0.01")

# Price -> the quantity offered at or below it, in multiples of the precision. Both rise.
_Curve = dict[Decimal, float]


def offers_sheet(result: Json, case: Case, rounded: Rounded, options: ExportOptions) -> Sheet:
    floor, cap = _price(options.price_floor), _price(options.price_cap)
    available = np.maximum(rounded.steps, steps_within(_reach_mw(rounded), rounded.precision_mw))
    rows: list[list[Cell]] = [[*KEY_COLUMNS, "step", "mw", "cumulative_mw", "price"]]
    capped: dict[str, None] = {}
    for period in range(rounded.steps.shape[1]):
        for index, unit in enumerate(case.units):
            scheduled = rounded.steps[index, period]
            spare = _spare_capacity(
                rounded.fleet, index, scheduled, available[index, period], rounded.precision_mw
            )
            if max(spare, default=cap) > cap:
                capped[unit.name] = None
            # A unit with nothing to offer keeps a step of 0 MW, so that no period is missing from the file.
            curve = {floor: scheduled} if scheduled or not spare else {}
            curve |= {min(max(price, floor), cap): total for price, total in spare.items()}
            rows += [key_cells(result, index, period) + cells for cells in _step_cells(curve, rounded)]
    return Sheet(rows, _notes(case, rounded, options, list(capped)))


def _reach_mw(rounded: Rounded) -> Floats:
    """The most to offer, so that ramps hold even if the periods on both sides clear at the schedule."""
    fleet, output_mw = rounded.fleet, rounded.output_mw
    limits = fleet.limits(rounded.is_on)
    reach_mw = limits.high_mw.copy()
    reach_mw[:, 1:] = np.minimum(reach_mw[:, 1:], output_mw[:, :-1] + limits.rise_mw[:, 1:])
    reach_mw[:, :-1] = np.minimum(reach_mw[:, :-1], output_mw[:, 1:] + limits.fall_mw[:, 1:])
    return reach_mw


def _spare_capacity(
    fleet: Fleet, row: int, scheduled: float, available: float, precision_mw: float
) -> _Curve:
    """Blocks above the schedule, each priced at its mean marginal cost, rounded up to the cent."""
    unit = fleet.units[row]
    blocks = MAX_STEPS - bool(scheduled)
    kinks = np.rint([mw / precision_mw for mw, _ in unit.cost_points[1:-1] + unit.fuel_points[1:-1]])
    edges = np.unique(np.clip([scheduled, *kinks, available], scheduled, available))
    if unit.cost_quadratic or len(edges) > blocks + 1:
        edges = np.unique(np.rint(np.linspace(scheduled, available, blocks + 1)))
    cost = fleet.hourly_cost(row, edges * precision_mw)
    if cost is None:
        return {}
    slopes = np.diff(cost) / np.diff(edges * precision_mw)
    prices = [
        Decimal(f"{slope:.6f}").quantize(_CENT, ROUND_CEILING) for slope in np.maximum.accumulate(slopes)
    ]
    return dict(zip(prices, edges[1:], strict=True))


def _step_cells(curve: _Curve, rounded: Rounded) -> list[list[Cell]]:
    widths = np.diff([0, *curve.values()])
    return [
        [number, rounded.exact_mw(width), rounded.exact_mw(total), price]
        for number, (width, (price, total)) in enumerate(zip(widths, curve.items(), strict=True), start=1)
    ]


def _price(value: float) -> Decimal:
    exact = Decimal(str(value))
    return exact.quantize(_CENT) if exact == exact.quantize(_CENT) else exact


def _notes(case: Case, rounded: Rounded, options: ExportOptions, capped: list[str]) -> tuple[str, ...]:
    notes = [
        "The profit and risk figures cover the schedule, not the offer curve.",
        f"Scheduled output is offered at the floor of {options.price_floor:g}, and what the ramps allow "
        f"above it at marginal cost, up to the cap of {options.price_cap:g}. Set both for your market.",
    ]
    if case.load:
        notes.append("Capacity offered above the schedule is not checked against the load or the lines.")
    if not rounded.is_on.all():
        notes.append("A unit offers 0 MW while it is off, since marginal cost would not pay for a start.")
    if any(unit.kind == "storage" for unit in case.units):
        notes.append("A store offers its schedule only, at any price; negative MW buys.")
    if capped:
        notes.append(f"Part of the offer of {some(capped)} stands at the cap, below its marginal cost.")
    return tuple(notes)
