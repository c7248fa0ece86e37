"""ERCOT's `BidSet`: a schedule as output schedules, and curves as the offers of self-committed units."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from typing import Annotated

from pydantic.dataclasses import dataclass

from hedgewatt.errors import InputError
from hedgewatt.exports.curves import Curve, unit_curves
from hedgewatt.exports.identifiers import Entries, Identifier, refuse_shared
from hedgewatt.exports.layout import EVERY_FORM, Dialect, Heading, Layout, Submission, Written
from hedgewatt.exports.market_checks import (
    check_clock,
    check_money,
    check_period,
    check_tenths,
    cure,
    market_notes,
)
from hedgewatt.exports.writing import exact_price
from hedgewatt.exports.xml_tree import Node, write_xml
from hedgewatt.inputs.case import Unit
from hedgewatt.options import Options, wrong_value

MOST_POINTS = 10
_FLOOR, _CAP = -250, 5000
_LEAST_OFFER_MW = 1
# A step takes two points, and so does the output at the floor.
_MOST_STEPS = MOST_POINTS // 2 - 1
_NAMESPACE = "http://www.ercot.com/schema/2007-06/nodal/ews"

Point = tuple[Decimal, Decimal]  # MW, price


def _per_unit(text: str, value: str, needed_for: Sequence[str] = ()) -> Identifier:
    forms = tuple(form for form in EVERY_FORM if form in needed_for)
    return Identifier(text, "ERCOT", metavar=f"UNIT={value}", per="unit", needed_for=forms)


@dataclass(frozen=True, kw_only=True)
class ErcotIdentifiers(Options):
    resource: Annotated[Entries | None, _per_unit("The unit's resource name.", "NAME", EVERY_FORM)] = None
    fip_percent: Annotated[
        Entries | None,
        _per_unit("The share of a thermal unit's fuel that is gas, 0 to 100.", "PERCENT", ["curve"]),
    ] = None
    fop_percent: Annotated[
        Entries | None, _per_unit("The share of its fuel that is oil; by default 0.", "PERCENT")
    ] = None
    combined_cycle: Annotated[
        Entries | None, _per_unit("The combined-cycle plant of which it is a configuration.", "NAME")
    ] = None


def _implied(heading: Heading) -> dict[str, dict[str, str]]:
    return {"fip_percent": {unit.name: "0" for unit in heading.units if unit.kind != "thermal"}}


def _check_day(heading: Heading) -> None:
    if heading.form == "schedule":
        _check_outputs(heading)
    else:
        check_offer_day(heading)


def _check_outputs(heading: Heading) -> None:
    check_clock(heading, "ERCOT", "America/Chicago")
    check_tenths(heading, "ERCOT")


def check_offer_day(heading: Heading) -> None:
    _check_outputs(heading)
    check_period(heading, "An ERCOT offer", [60])
    check_money(heading, "ERCOT", "USD")
    floor, cap = heading.rules.price_floor, heading.rules.price_cap
    if floor < _FLOOR or cap > _CAP:
        raise InputError(
            f"ERCOT takes prices from {_FLOOR} to {_CAP}, but the range is {floor:g} to {cap:g}. "
            f"{cure(heading, f'--price-floor {_FLOOR} --price-cap {_CAP}')}",
            setting="price_floor" if floor < _FLOOR else "price_cap",
        )


def _check_identifiers(heading: Heading) -> None:
    refuse_shared("resource", heading.identifiers["resource"], "Give each unit its own, as UNIT=NAME.")
    for unit in heading.units:
        if (total := sum(_fuel_shares(heading, unit))) > 100:
            raise InputError(
                f"The fip_percent and fop_percent of {unit.name} add up to {total}. Keep them within 100.",
                setting="fop_percent",
            )


def _fuel_shares(heading: Heading, unit: Unit) -> Iterator[Decimal]:
    for name in ("fip_percent", "fop_percent"):
        text = heading.identifiers[name].get(unit.name, "0") if unit.kind == "thermal" else "0"
        try:
            if 0 <= (share := Decimal(text)) <= 100:
                yield round(share, 2)
                continue
        except InvalidOperation:
            pass
        raise wrong_value(name, text, "a number from 0 to 100")


def _write(submission: Submission, dialect: Dialect) -> Written:
    curves, units = unit_curves(submission), submission.heading.units
    if submission.heading.form == "schedule":
        note = (
            "An output schedule tells ERCOT's real-time dispatch what each unit will make. It sells nothing "
            "in the day-ahead market, so the figures hold only for output that is paid the prices you gave. "
            "To sell day-ahead, bid curves."
        )
        schedules = [_output_schedule(submission, unit, curves[unit.name]) for unit in units]
        return Written(bid_set(submission, schedules), (note, *market_notes(submission)))
    note = (
        "The offers have no start-up or minimum-energy part, so ERCOT takes each unit as self-committed in "
        "the hours offered: your operating plan must agree. They stand in real time too, which the figures "
        "do not cover."
    )
    points = {unit.name: [staircase(submission, curve) for curve in curves[unit.name]] for unit in units}
    return three_part_offers(submission, points, {}, [note])


def _output_schedule(submission: Submission, unit: Unit, curves: Sequence[Curve]) -> Node:
    result, outputs_mw = submission.result, [min(curve.values()) for curve in curves]
    if min(outputs_mw) < 0:
        raise InputError(
            f"An ERCOT output schedule cannot buy, but {unit.name} does in period "
            f"{outputs_mw.index(min(outputs_mw)) + 1}. Solve again with --bid curve: a store's curve can.",
            setting="bid",
        )
    points: list[Node] = [
        ("TmPoint", [("time", start), ("ending", end), ("value1", mw)])
        for start, end, mw in zip(result["period_starts"], result["period_ends"], outputs_mw, strict=True)
    ]
    resource = submission.heading.identifiers["resource"][unit.name]
    return "OutputSchedule", [*span(submission), ("resource", resource), ("EnergySchedule", points)]


def staircase(submission: Submission, curve: Curve) -> list[Point]:
    """ERCOT joins points by straight lines, so each step needs both of its ends."""
    steps, zero = list(curve.items()), Decimal(0)
    (floor, least_mw), most_mw = steps[0], steps[-1][1]
    points = [(zero, floor), (least_mw, floor)] if least_mw > 0 else []
    for (_, below_mw), (price, mw) in pairwise(steps):
        points += [(below_mw, price), (mw, price)]
    if most_mw < 0:  # what is to be bought at any price
        cap = exact_price(submission.heading.rules.price_cap)
        points = (
            [*points[:-1], (zero, cap)] if steps[-1][0] == cap else [*points, (most_mw, cap), (zero, cap)]
        )
    return points


def three_part_offers(
    submission: Submission,
    points: Mapping[str, Sequence[Sequence[Point]]],
    commitment_costs: Mapping[str, Sequence[Node]],
    notes: Sequence[str],
) -> Written:
    """`points` are by unit and hour; an hour with none is not offered."""
    heading, notes = submission.heading, list(notes)
    offers = [
        _three_part_offer(submission, unit, points[unit.name], commitment_costs.get(unit.name, []))
        for unit in heading.units
        if any(points[unit.name])
    ]
    if not all(all(hours) for hours in points.values()):
        notes.append("Hours with nothing to offer are left out. Cancel any earlier offer for them yourself.")
    if heading.rules.price_floor > _FLOOR or heading.rules.price_cap < _CAP:
        notes.append(
            f"ERCOT's prices reach from {_FLOOR} to {_CAP}. Beyond this file's floor or cap, output that was "
            "to be delivered at any price does not clear."
        )
    return Written(bid_set(submission, offers), (*notes, *market_notes(submission, "USD")))


def _three_part_offer(
    submission: Submission, unit: Unit, hours: Sequence[Sequence[Point]], commitment_costs: Sequence[Node]
) -> Node:
    identifiers, (gas, oil) = submission.heading.identifiers, _fuel_shares(submission.heading, unit)
    fuels: list[Node] = [*span(submission), ("fipPercent", gas), ("fopPercent", oil)]
    plant = identifiers["combined_cycle"].get(unit.name)
    parts: list[Node] = [
        *span(submission),
        ("expirationTime", submission.result["period_ends"][-1]),
        ("resource", identifiers["resource"][unit.name]),
        *[("combinedCycle", plant)] * bool(plant),
        *[("EocFipFop", fuels)] * (unit.kind != "storage"),
        *[("SuMeFipFop", fuels)] * bool(commitment_costs),
        *commitment_costs,
    ]
    parts += [_offer_curve(submission, unit, hour, points) for hour, points in enumerate(hours) if points]
    return "ThreePartOffer", parts


def _offer_curve(submission: Submission, unit: Unit, hour: int, points: Sequence[Point]) -> Node:
    where = f"the curve of {unit.name} in hour {hour + 1}"
    if len(points) > MOST_POINTS:
        raise InputError(
            f"ERCOT takes {MOST_POINTS} points a curve, and a step needs two, but {where} needs "
            f"{len(points)}. Solve again with --max-steps {_MOST_STEPS}.",
            setting="max_steps",
        )
    if unit.kind != "storage" and points[-1][0] < _LEAST_OFFER_MW:
        raise InputError(
            f"ERCOT takes no offer below {_LEAST_OFFER_MW} MW, but {where} ends at {points[-1][0]} MW. "
            f"{cure(submission.heading, f'--precision-mw {_LEAST_OFFER_MW}')}",
            setting="precision_mw",
        )
    data: list[Node] = [("CurveData", [("xvalue", mw), ("y1value", price)]) for mw, price in points]
    reason: list[Node] = [("incExcFlag", "INC"), ("reason", "OTHR"), ("reasonText", "Day-ahead offer")]
    return "EnergyOfferCurve", [*span(submission, hour), *data, *reason]


def span(submission: Submission, period: int | None = None) -> list[Node]:
    """Of one period, or of the day."""
    first, last = (0, -1) if period is None else (period, period)
    result = submission.result
    return [("startTime", result["period_starts"][first]), ("endTime", result["period_ends"][last])]


def bid_set(submission: Submission, items: Sequence[Node]) -> bytes:
    return write_xml("BidSet", _NAMESPACE, [("tradingDate", submission.result["date"]), *items])


LAYOUT = Layout(
    label="ERCOT bid set",
    help="A schedule as output schedules; curves as the offers of self-committed units.",
    extension="xml",
    write=_write,
    forms=("schedule", "curve"),
    bid_forms=("schedule", "curve"),
    other_forms="ERCOT has no exclusive groups. Bid curves, or choose the layout ercot-at-cost, with which "
    "ERCOT picks the hours to run.",
    market="ERCOT",
    settings={"price_floor": _FLOOR, "price_cap": _CAP, "max_steps": _MOST_STEPS},
    identifiers=ErcotIdentifiers,
    implied=_implied,
    check_day=_check_day,
    check_identifiers=_check_identifiers,
)
