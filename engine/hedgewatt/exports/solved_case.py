"""The case that a result was solved for, lined up again from the user's own."""

import datetime
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from hedgewatt.aliases import Json
from hedgewatt.analysis.checker import schedule_cost
from hedgewatt.assets.fleet import Fleet
from hedgewatt.bids.schedule import FixedSchedule
from hedgewatt.errors import InputError
from hedgewatt.exports.heading import form_of
from hedgewatt.inputs.case import Case
from hedgewatt.settings import Settings
from hedgewatt.uncertainty.day import line_up
from hedgewatt.uncertainty.nodes import NodeMap
from hedgewatt.uncertainty.study import Horizon

_NEEDED = ("units", "schedule", "is_on", "date", "timezone", "period_hours", "period_starts", "currency")


def check_result(result: object) -> None:
    if not isinstance(result, Mapping) or not all(name in result for name in _NEEDED):
        raise InputError(
            "result is not that of a solve. Pass what solve returns, or `hedgewatt solve --json` prints.",
            setting="result",
        )


def solved_case(result: Json, case: Case, exchange_rates: Mapping[str, float] | None = None) -> Case:
    """`case` has its dated inputs. It is refused where the result shows that others were used."""
    if [unit["name"] for unit in result["units"]] != [unit.name for unit in case.units]:
        raise _differs("units", "case")
    horizon = Horizon(
        periods=len(result["schedule"][case.units[0].name]),
        period_hours=result["period_hours"],
        date=result["date"] and datetime.date.fromisoformat(result["date"]),
        timezone=result["timezone"],
        starts=tuple(result["period_starts"]),
        ends=tuple(result["period_ends"]),
    )
    # No file depends on a contract, and nothing else here on a node.
    case = replace(case, dated=replace(case.dated, contracts=()))
    settings = Settings.from_json({"exchange_rates": exchange_rates})
    case, _ = line_up(case, horizon, NodeMap((), np.zeros(0, int), (), ()), result["currency"], settings)
    for what, setting in _differences(result, case, horizon):
        raise _differs(what, setting)
    return case


def _differences(result: Json, case: Case, horizon: Horizon) -> Iterator[tuple[str, str]]:
    """A result from before there were dated inputs had none."""
    limits = [(unit["p_min_mw"], unit["p_max_mw"]) for unit in result["units"]]
    if limits != [(unit.p_min_mw, unit.p_max_mw) for unit in case.units]:
        yield "units' limits", "case"
    if not _alike(result["load_mw"] or [], case.load.mw.sum(axis=1) if case.load else []):
        yield "loads", "case"
    available_mw = result.get("available_mw", {})
    capacity_mw = dict(zip(result["schedule"], Fleet(case, horizon).capacity_mw, strict=True))
    if available_mw.keys() != case.day.availability.keys() or not all(
        _alike(mw, capacity_mw[name]) for name, mw in available_mw.items()
    ):
        yield "available outputs", "availability"
    quotes = {name: quote["price"] for name, quote in result.get("fuel_prices", {}).items()}
    if quotes != {name: quote.price for name, quote in case.day.quotes.items()}:
        yield "fuel prices", "fuel"
    if form_of(result) == "schedule" and "bid" in result:
        schedule = FixedSchedule.from_result(result)
        if not _alike(
            result["cost"], schedule_cost(case, schedule.output_mw, schedule.is_on, horizon.period_hours)
        ):
            yield "costs", "case"


def _alike(ours: ArrayLike, theirs: ArrayLike) -> bool:
    return np.shape(ours) == np.shape(theirs) and np.allclose(ours, theirs, rtol=1e-9, atol=1e-6)


def _differs(what: str, setting: str) -> InputError:
    return InputError(
        f"The {what} differ from those that the result was solved with. Pass the same case, fuel, "
        "availability and exchange_rates as to solve.",
        setting=setting,
    )
