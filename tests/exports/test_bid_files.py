"""The plain CSVs of curves and blocks, and what the schedule's files do for such a bid."""

from collections import defaultdict

import numpy as np
import pytest

from hedgewatt.errors import InputError
from hedgewatt.exports import rounded_schedule
from tests.support.auctions import EUROPE, THERMAL, UNITS, csv_rows, own_mw, solved

EVERY_UNIT = tuple(UNITS)


def test_the_curves_file_clears_as_the_bid_does():
    solve = solved(EVERY_UNIT, bid="curve", **EUROPE)
    file, prices = solve.file(), solve.random_prices()
    sold_mw = defaultdict(lambda: np.zeros((200, 24)))
    for row in csv_rows(file):
        period = int(row["period"]) - 1
        is_taken = prices[row["price_node"]][:, period] >= float(row["price"])
        sold_mw[row["unit"]][:, period] += float(row["mw"]) * is_taken
    for name, mw in own_mw(solve, prices).items():
        np.testing.assert_allclose(sold_mw[name], mw, atol=1e-9)
    assert np.ptp(sold_mw["Base"], axis=0).max() > 10 and sold_mw["Store"].min() < 0
    assert file.name == "curves-2026-06-10.csv" and "ever sent" in file.notes[-1]


def test_the_blocks_file_clears_as_the_bid_does():
    solve = solved(EVERY_UNIT, bid="blocks", **EUROPE)
    file, prices = solve.file(), solve.random_prices()
    profiles, costs = defaultdict(lambda: defaultdict(list)), defaultdict(dict)
    for row in csv_rows(file):
        blocks = profiles[row["unit"]]
        blocks[row["block"]].append(float(row["mw"]))
        costs[row["unit"]][row["block"]] = float(row["cost"])
        extra_mw = float(row["mw"]) - blocks["1"][int(row["period"]) - 1]
        assert float(row["extra_mw"]) == pytest.approx(extra_mw)
        assert row["limit_price"] == "" or row["block"] != "1"
    for name, mw in own_mw(solve, prices).items():
        blocks = np.array(list(profiles[name].values()))
        taken = (prices[solve.node(name)] @ blocks.T - list(costs[name].values())).argmax(axis=1)
        np.testing.assert_array_equal(blocks[taken], mw)
        assert len(set(taken)) > 2
    assert file.name == "blocks-2026-06-10.csv" and "ever sent" in file.notes[-1]


@pytest.mark.parametrize("form", ["curve", "blocks"])
@pytest.mark.parametrize("layout", ["schedule", "hours-across"])
def test_a_bids_schedule_says_what_it_is(form, layout):
    solve = solved(EVERY_UNIT, bid=form, **EUROPE)
    assert solve.file(layout).notes[0].startswith("This is not the bid")
    assert rounded_schedule(solve.result, solve.case)["schedule"] == solve.result["schedule"]


def test_offers_are_the_bid_or_nothing():
    curve = solved(EVERY_UNIT, bid="curve", **EUROPE)
    assert curve.file("offers").content == curve.file("curves").content
    with pytest.raises(InputError, match=r"offers cannot hold blocks. Choose the layout blocks"):
        solved(EVERY_UNIT, bid="blocks", **EUROPE).file("offers")


@pytest.mark.parametrize(
    ("name", "value"), [("precision_mw", 0.1), ("price_floor", -500), ("price_cap", 3000)]
)
@pytest.mark.parametrize("layout", [None, "schedule", "offers"])
def test_a_bid_keeps_the_rules_that_it_was_made_with(name, value, layout):
    rules = {"precision_mw": 5, "price_floor": -100, "price_cap": 900}
    solve = solved(bid="curve", **rules)
    assert solve.file(layout).content == solve.file(layout, **rules).content
    assert all(int(row["mw"]) % 5 == 0 for row in csv_rows(solve.file(layout)))
    with pytest.raises(
        InputError, match=f"checked at {rules[name]}.*solve again with {name} {value}"
    ) as caught:
        solve.file(layout, **{name: value})
    assert caught.value.place == {"setting": name}


@pytest.mark.parametrize(
    ("layout", "options", "words"),
    [
        ("curves", {}, "cannot hold a fixed schedule"),
        ("schedule", {"portfolio": "Acme"}, "portfolio belongs to the layout nordpool"),
        ("entsoe", {"dialect": "european"}, "dialect shapes a CSV file"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(layout, options, words):
    with pytest.raises(InputError, match=words):
        solved(THERMAL, **EUROPE).file(layout, **options)


@pytest.mark.parametrize("form", ["curve", "blocks"])
def test_no_name_in_a_bid_becomes_a_formula(form):
    file = solved(bid=form, **EUROPE).renamed("Peak", "=1+1").file(dialect="european")
    assert b";'=1+1;" in file.content and b";=" not in file.content and "apostrophe" in file.notes[-1]
