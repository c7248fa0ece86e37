"""Offer curves and blocks: choosing them, seeing them, and their files."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.dashboard import as_number, csv_rows

pytestmark = [pytest.mark.browser, pytest.mark.service]

MARKUP = "<b>%{y}</b>"


def test_curves_are_drawn_beside_the_other_forms_and_written_for_a_market(dashboard):
    page, asked = dashboard.page, []
    dashboard.open(tab="runs", timezone="America/Chicago", centre="history")
    page.on("request", lambda request: "/frontiers?" in request.url and asked.append(request.post_data_json))
    dashboard.button("Curves").click()
    dashboard.go_to("Schedule")
    dashboard.settle()

    steps = [row for row in csv_rows(dashboard.download()) if row["unit"] == "Mid"]
    by_period = [[row for row in steps if row["period"] == str(period)] for period in range(1, 25)]
    low, high = (np.array([float(rows[end]["cumulative_mw"]) for rows in by_period]) for end in (0, -1))
    firm, band = (trace for trace in dashboard.traces("units") if trace["name"] == "Mid")
    assert firm["y"] == band["base"] == list(low)
    assert band["y"] == pytest.approx(high - low)
    expected = [
        float(row["mw"]) for row in csv_rows(dashboard.download("Schedule CSV")) if row["unit"] == "Mid"
    ]
    assert (low <= expected).all() and (expected <= high).all() and (low < high).any()

    dashboard.field("Unit of the curve").select_option("Mid")
    dashboard.field("Period of the curve").select_option("07:00")
    (curve,) = dashboard.traces("curve")
    assert curve["x"][:-1] == [float(row["cumulative_mw"]) for row in by_period[7]]
    assert curve["y"][1:-1] == [float(row["price"]) for row in by_period[7][1:]] != []

    fixed, curves, _ = dashboard.traces("frontier")
    assert (fixed["name"], curves["name"]) == ("Fixed schedule", "Offer curves")
    assert curves["y"][0] > fixed["y"][0]
    expect(page.get_by_text("Blocks: not drawn.")).to_contain_text("sell at different nodes")
    dashboard.slider("Risk weight").fill("0.3")
    dashboard.settle()
    assert [body["bid"] for body in asked] == ["curve", "schedule", "blocks"]

    dashboard.button("Weight").click()
    write_for_ercot(dashboard)
    dashboard.forgive(422)


def write_for_ercot(dashboard):
    dashboard.field("Layout").select_option("ercot")
    dashboard.button("Solve for this market").click()
    expect(dashboard.button("Solve for this market")).to_be_hidden()
    dashboard.field("Resource, Base").fill("OAK_1")
    dashboard.button("Download this file").click()
    expect(dashboard.page.get_by_role("alert")).to_contain_text("resource for Mid, Peak:")
    dashboard.button("Show me where").click()
    expect(dashboard.field("Resource, Mid")).to_be_focused()
    for label, text in [
        ("Resource, Mid", "OAK_2"),
        ("Resource, Peak", "OAK_3"),
        ("FIP percent, Default for all", "100"),
    ]:
        dashboard.field(label).fill(text)

    expect(dashboard.page).to_have_url(re.compile("layout=ercot"))
    dashboard.page.reload()
    bid_set = ElementTree.fromstring(dashboard.download("Download this file"))
    assert {name.text for name in bid_set.iterfind(".//{*}resource")} == {"OAK_1", "OAK_2", "OAK_3"}


def test_blocks_of_a_fleet_with_a_state_look_ahead_and_show_how_often_each_clears(
    dashboard, write, export_file
):
    page = dashboard.page
    dashboard.open(tab="runs", sweep="weight", window=20, max_blocks=4)
    dashboard.button("Blocks").click()
    expect(page.get_by_role("alert")).to_contain_text("No bid: Blocks cannot be made")
    expect(dashboard.button("Use offer curves")).to_be_visible()
    dashboard.button("Price every unit at North").click()
    dashboard.settle()
    assert {row["group"] for row in csv_rows(dashboard.download())} == {"1"}
    expect(page.get_by_label("hours ahead")).to_be_hidden()

    prices = export_file("oslo.csv", ["North"], days=20)
    prices.write_text(prices.read_text().replace("USD", "EUR"))
    header = "name,price_node,p_min_mw,p_max_mw,cost_linear,committable"
    dashboard.upload(
        "units", write("marginal.csv", [header, "Base,North,0,80,5,false", f"{MARKUP},North,50,100,44,true"])
    )
    dashboard.upload("prices", prices)
    dashboard.type("Time zone", "Europe/Oslo")
    dashboard.go_to("Schedule")
    dashboard.settle()
    expect(dashboard.field("Look 48 hours ahead")).to_be_checked()
    expect(page.locator("#summary .headline")).to_contain_text("this day alone, looking 48 hours ahead")
    expect(page.locator("#chart-blocks .caption")).to_contain_text(MARKUP)
    rows = [row for row in csv_rows(dashboard.download()) if row["unit"] == MARKUP]
    profiles, shares = dashboard.traces("blocks")
    assert [100 * (shade or 0) for row in profiles["z"] for shade in row] == pytest.approx(
        [float(row["mw"]) for row in rows]
    )
    likeliest, others, fall_back = (trace["y"][1] for trace in dashboard.traces("clearing"))
    assert [fall_back, likeliest, others] == pytest.approx([*shares["x"][:2], sum(shares["x"][2:])])
    assert sum(shares["x"]) == pytest.approx(1) and max(shares["x"]) < 1
    assert page.locator("#chart-clearing .xtick").all_text_contents() == ["Base", MARKUP]
    assert as_number(dashboard.table("Profit by asset, in numbers")[-1][-1]) == dashboard.figure(
        "expected-profit"
    )

    dashboard.field("Layout").select_option("nordpool")
    dashboard.field("Look 48 hours ahead").uncheck()
    dashboard.button("Solve for this market").click()
    for label, text in [("Auction", "NOR_DA_1"), ("Portfolio", "Acme"), ("Area, North", "NO3")]:
        dashboard.field(label).fill(text)
    orders = json.loads(dashboard.download("Download this file"))["blockOrders"]
    assert {(order["portfolio"], order["areaCode"]) for order in orders} == {("Acme", "NO3")}
    expect(page.locator("#summary .headline")).not_to_contain_text("ahead")


def test_a_backtest_puts_the_fixed_schedule_beside_the_bid_and_says_how_sure_it_is(dashboard):
    dashboard.open(tab="backtest", bid="curve", centre="history", beta=0.5, first_day="2025-12-12", window=20)
    with dashboard.page.expect_response(re.compile(r"/api/backtests\?")) as asked:
        dashboard.button("Run backtest").click()
    _, bid, fixed, *_ = dashboard.table("Strategies compared")
    run = dashboard.page.request.get(f"{dashboard.url}/api/backtests/{asked.value.json()['id']}").json()
    own, *_, twin = run["result"]["strategies"]

    assert [bid[0], fixed[0]] == ["Offer curves: DR-CVaR, weight 0.1", "Fixed schedule: DR-CVaR, weight 0.1"]
    ratios = [as_number(text) for text in re.findall(r"−?[\d.]+", bid[-1])]
    assert ratios == pytest.approx([own["promise_ratio"], *own["promise_interval"]], abs=0.005)
    gain = twin["difference"]["mean_profit"]
    shown = re.findall(r"−?[\d,.]+", dashboard.table("Differences between strategies")[1][1])
    assert list(map(as_number, shown)) == pytest.approx([gain["estimate"], *gain["interval"]], abs=0.5)
    expect(dashboard.page.get_by_text(f"Offer curves earned {shown[0]} USD a day more")).to_be_visible()
