"""Orders for Nord Pool's Auction API: a curve order for each area, and a block order for each group."""

import datetime
import json
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate
from typing import Annotated, NoReturn

from pydantic.dataclasses import dataclass

from hedgewatt.aliases import Json
from hedgewatt.errors import InputError
from hedgewatt.exports.curves import Curve, exact_mw, fixed_curves, unit_curves
from hedgewatt.exports.identifiers import Entries, Identifier, refuse_shared
from hedgewatt.exports.layout import EVERY_FORM, Dialect, Heading, Layout, Submission, Written
from hedgewatt.exports.market_checks import (
    check_clock,
    check_money,
    check_period,
    check_tenths,
    cure,
    delivery_date,
    market_notes,
)
from hedgewatt.exports.writing import CENT, exact_price
from hedgewatt.inputs.phrases import some
from hedgewatt.options import Options

_NAME = "Nord Pool"
_FLOOR, _CAP = -600, 4000
# The auction's range only ever widens, and has been at least this since May 2022.
_HIGHEST_FLOOR, _LOWEST_CAP = -500, 4000
_MOST_POINTS, _MOST_BLOCKS, _MOST_BLOCK_MW = 200, 24, 900
_MINUTES_OF_PRODUCT = {"QH": 15, "HH": 30, "H": 60}
_AREA = re.compile("NO[1-5]|SE[1-4]|DK[12]|FI|EE|LV|LT|AT|BE|FR|NL|PL")
_DATED = re.compile(r"(.+)-(\d{8})")


@dataclass(frozen=True, kw_only=True)
class NordPoolIdentifiers(Options):
    auction: Annotated[
        str | None,
        Identifier("The auction's product, such as NOR_QH_DA_1.", _NAME, metavar="ID", needed_for=EVERY_FORM),
    ] = None
    portfolio: Annotated[
        str | None, Identifier("Your trading portfolio.", _NAME, metavar="NAME", needed_for=EVERY_FORM)
    ] = None
    area: Annotated[
        Entries | None,
        Identifier(
            "The price node's area, such as NO1, unless that is its name.",
            _NAME,
            metavar="NODE=AREA",
            per="node",
            needed_for=EVERY_FORM,
        ),
    ] = None


def _implied(heading: Heading) -> dict[str, dict[str, str]]:
    return {"area": {node: node for node in heading.node_of.values() if _AREA.fullmatch(node)}}


def _check_day(heading: Heading) -> None:
    check_clock(heading, _NAME, "Europe/Oslo")
    check_period(heading, _NAME, sorted(_MINUTES_OF_PRODUCT.values()))
    check_tenths(heading, _NAME)
    check_money(heading, _NAME, "EUR")
    floor, cap = heading.rules.price_floor, heading.rules.price_cap
    if floor > _HIGHEST_FLOOR or cap < _LOWEST_CAP:
        raise InputError(
            f"A {_NAME} curve must run from the auction's lowest price to its highest, but the range is only "
            f"{floor:g} to {cap:g}. {cure(heading, f'--price-floor {_FLOOR} --price-cap {_CAP}')} If the "
            "auction's range has widened, give that.",
            setting="price_floor" if floor > _HIGHEST_FLOOR else "price_cap",
        )


def _check_identifiers(heading: Heading) -> None:
    refuse_shared(
        "area",
        heading.identifiers["area"],
        "An area has one price, but the bid was valued at two. Give each node its own area, or solve again "
        "with one node for both (--node).",
    )
    given, product = heading.identifiers["auction"], _product(heading)
    if given not in (product, _auction_id(heading)):
        raise InputError(
            f"The auction {given} is not the one for delivery on {heading.date}, which is "
            f"{_auction_id(heading)}. Give just {product}, or solve for the other day.",
            setting="auction",
        )
    for minutes in (_MINUTES_OF_PRODUCT.get(part) for part in product.upper().split("_")):
        if minutes not in (None, heading.period_minutes):
            raise InputError(
                f"The contracts of {product} last {minutes} minutes, but these periods last "
                f"{heading.period_minutes}. Solve again from prices for every {minutes} minutes, with "
                f"--period-minutes {minutes}, or name an auction of {heading.period_minutes} minutes.",
                setting="period_minutes",
            )


def _product(heading: Heading) -> str:
    given: str = heading.identifiers["auction"]
    return dated[1] if (dated := _DATED.fullmatch(given)) else given


def _auction_id(heading: Heading) -> str:
    """An auction bears the date on which it closes, and its contracts that of delivery."""
    return f"{_product(heading)}-{delivery_date(heading, _NAME) - datetime.timedelta(days=1):%Y%m%d}"


def _contract_id(heading: Heading, period: int) -> str:
    return f"{_product(heading)}-{heading.date:%Y%m%d}-{period + 1:02}"


def _write(submission: Submission, dialect: Dialect) -> Written:
    heading, rules = submission.heading, submission.heading.rules
    groups = [group["blocks"] for group in submission.result.get("bid", {}).get("groups", [])]
    fall_backs = {name: fixed_curves(submission, mw) for own in groups for name, mw in own[0]["mw"].items()}
    curves = fall_backs or unit_curves(submission)
    block_orders = (_block_order(submission, number, own) for number, own in enumerate(groups, start=1))
    orders = {
        "curveOrders": [
            _curve_order(heading, node, [curves[name] for name, at in heading.node_of.items() if at == node])
            for node in dict.fromkeys(heading.node_of.values())
        ],
        "blockOrders": [order for order in block_orders if order["blocks"]],
    }
    notes = [
        f"Check against the auction's own details that its prices run from {rules.price_floor:g} to "
        f"{rules.price_cap:g}, and that its first contract is {_contract_id(heading, 0)}. A portfolio has "
        "one curve order an area, so add any other position of yours to it."
    ]
    if orders["blockOrders"]:
        notes.append(
            "Send the curve orders too: they hold the fall-backs, to which a block adds. The auction may "
            "reject a profitable block, or take one that earns within a cent per MWh of it. It also limits "
            "the exclusive groups of a portfolio."
        )
    content = json.dumps(orders, indent=1, default=lambda number: float(number) + 0.0)
    return Written(f"{content}\n".encode(), (*notes, *market_notes(submission, "EUR")))


def _order(heading: Heading, node: str) -> Json:
    portfolio, areas = heading.identifiers["portfolio"], heading.identifiers["area"]
    return {"auctionId": _auction_id(heading), "portfolio": portfolio, "areaCode": areas[node]}


def _curve_order(heading: Heading, node: str, of_units: Sequence[Sequence[Curve]]) -> Json:
    curves = []
    for period, own in enumerate(zip(*of_units, strict=True)):
        points = _points(_summed(own), exact_price(heading.rules.price_cap))
        if len(points) > _MOST_POINTS:
            raise InputError(
                f"{_NAME} takes {_MOST_POINTS} points a curve, and a step needs two, but the units at {node} "
                f"need {len(points)} in period {period + 1}. Solve again with --max-steps "
                f"{max(1, (_MOST_POINTS // 2 - 1) // len(own))}, or with fewer units a portfolio.",
                setting="max_steps",
            )
        spelt = [{"price": price, "volume": -mw} for price, mw in points.items()]
        curves.append({"contractId": _contract_id(heading, period), "curvePoints": spelt})
    return _order(heading, node) | {"curves": curves}


def _summed(curves: Sequence[Curve]) -> Curve:
    added: Curve = {}
    for curve in curves:
        for (price, mw), below in zip(curve.items(), [Decimal(0), *curve.values()], strict=False):
            added[price] = added.get(price, Decimal(0)) + mw - below
    prices = sorted(added)
    return dict(zip(prices, accumulate(added[price] for price in prices), strict=True))


def _points(curve: Curve, cap: Decimal) -> Curve:
    """Points are joined by straight lines and never share a price, so a step rises over the cent below it."""
    points: Curve = {}
    for price, mw in curve.items():
        if points:
            points.setdefault(price - CENT, points[next(reversed(points))])
        points[price] = mw
    return points | {cap: mw}


def _block_order(submission: Submission, group: int, blocks: Sequence[Json]) -> Json:
    heading, names = submission.heading, list(blocks[0]["mw"])
    totals = [
        [exact_mw(submission, sum(mw)) for mw in zip(*block["mw"].values(), strict=True)] for block in blocks
    ]
    offered = []
    for number, (block, total) in enumerate(zip(blocks, totals, strict=True), start=1):
        extra = [mw - least for mw, least in zip(total, totals[0], strict=True)]
        # What adds nothing and saves nothing can never earn more than the fall-back.
        if any(extra) or block["cost"] < blocks[0]["cost"]:
            _check_block(f"block {number} of {some(names)}", extra, block["limit_price"])
            offered.append(_block(heading, f"G{group}B{number}", extra, block["limit_price"]))
    if len(offered) > _MOST_BLOCKS:
        raise InputError(
            f"{_NAME} takes {_MOST_BLOCKS} blocks a group, but {some(names)} has {len(offered)} beside the "
            f"fall-back. Solve again with --max-blocks {_MOST_BLOCKS + 1}.",
            setting="max_blocks",
        )
    exclusive = {"exclusiveGroup": f"G{group}" if len(offered) > 1 else None}
    return _order(heading, heading.node_of[names[0]]) | {"blocks": [block | exclusive for block in offered]}


def _check_block(which: str, extra_mw: Sequence[Decimal], limit_price: float | None) -> None:
    if min(extra_mw) < 0 < max(extra_mw):
        _refuse_block(f"either buys or sells, but {which} does both", "Leave the stores out of this bid")
    if limit_price is None or not any(extra_mw):
        _refuse_block(
            f"has a price per MWh, but none from floor to cap says the cost of {which}",
            "Solve without the look-ahead, if there is one",
        )
    if (most_mw := max(map(abs, extra_mw))) > _MOST_BLOCK_MW:
        _refuse_block(
            f"holds at most {_MOST_BLOCK_MW} MW, but {which} adds {most_mw} MW to the fall-back",
            "Bid a large plant as its single units, with no load that ties them",
        )


def _refuse_block(fault: str, cure: str) -> NoReturn:
    raise InputError(f"A {_NAME} block {fault}. {cure}, or bid curves or a schedule.", setting="bid")


def _block(heading: Heading, name: str, extra_mw: Sequence[Decimal], limit_price: float) -> Json:
    """A block's contracts follow one another, so a pause within it is a volume of 0."""
    used = [period for period, mw in enumerate(extra_mw) if mw]
    periods = [
        {"contractId": _contract_id(heading, period), "volume": -extra_mw[period]}
        for period in range(used[0], used[-1] + 1)
    ]
    return {"name": name, "price": limit_price, "minimumAcceptanceRatio": 1, "periods": periods}


LAYOUT = Layout(
    label="Nord Pool orders",
    help="Curve orders and exclusive groups of blocks, for the Auction API.",
    extension="json",
    write=_write,
    forms=EVERY_FORM,
    bid_forms=EVERY_FORM,
    market=_NAME,
    settings={"price_floor": _FLOOR, "price_cap": _CAP},
    identifiers=NordPoolIdentifiers,
    implied=_implied,
    check_day=_check_day,
    check_identifiers=_check_identifiers,
)
