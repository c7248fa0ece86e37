"""The XML files against the markets' own schemas, which are not part of the project."""

from functools import cache

import pytest
import xmlschema

from tests.support.auctions import EUROPE, NOMINATION, TEXAS, THERMAL, UNIT_CODES, UNITS, solved
from tests.support.shared import shared_path


@cache
def schema(path):
    return xmlschema.XMLSchema(shared_path(f"schemas/{path}"), allow="local")


def assert_valid(path, file, tag):
    text = file.content.decode()
    schema(path).validate(text)
    assert not schema(path).is_valid(text.replace(f"<{tag}>", f"<{tag}>?", 1))


@pytest.mark.parametrize("date", ["2026-06-10", "2026-03-08", "2026-11-01"])
@pytest.mark.parametrize(
    ("layout", "form", "units"),
    [
        ("ercot", "schedule", THERMAL),
        ("ercot", "curve", tuple(UNITS)),
        ("ercot-at-cost", "curve", tuple(UNITS)),
    ],
)
def test_ercot(layout, form, units, date):
    names = {"resource": {name: f"{name}&1" for name in units}, "combined_cycle": {"Gas": "CC1"}}
    file = solved(units, bid=form, date=date, **TEXAS).file(layout, fip_percent=99.5, **names)
    assert_valid("ercot/ErcotTransactions.xsd", file, "tradingDate")


@pytest.mark.parametrize(("date", "minutes"), [("2026-06-10", 60), ("2026-03-29", 60), ("2026-10-25", 15)])
@pytest.mark.parametrize("unit_eic", [None, UNIT_CODES])
def test_entsoe(date, minutes, unit_eic):
    file = solved(tuple(UNITS), date=date, minutes=minutes, **EUROPE).file(
        "entsoe", unit_eic=unit_eic, **NOMINATION
    )
    assert_valid("entsoe/iec62325-451-2-schedule_v5_2.xsd", file, "type")
