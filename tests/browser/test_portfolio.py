"""Stores, renewables, fuel, outages, contracts and drivers."""

import datetime as dt
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.support.dashboard import as_number, csv_rows

pytestmark = [pytest.mark.browser, pytest.mark.service]


def drawn(dashboard, chart):
    return {trace["name"]: np.array(trace["y"]) for trace in dashboard.traces(chart)}


def by_asset(dashboard):
    (_, *parts), *rows = dashboard.table("Profit by asset, in numbers")
    return {name: dict(zip(parts, cells, strict=True)) for name, *cells in rows}


def is_the_portfolios_own_solve(response):
    """Not a late answer about the demo, nor the risk-neutral solve for the price of safety."""
    asked = response.request.post_data_json if "/api/solves?wait" in response.url else None
    return bool(
        asked
        and asked["case_id"] == "portfolio"
        and asked.get("method") != "neutral"
        and asked["risk_weight"]
    )


def test_the_bundled_portfolio_shows_charging_stored_energy_contracts_and_profit_by_asset(dashboard):
    dashboard.open(tab="runs")
    with dashboard.page.expect_response(is_the_portfolios_own_solve) as asked:
        dashboard.field("Units").select_option("portfolio")
    dashboard.go_to("Schedule")
    dashboard.settle()
    result = dashboard.page.request.get(f"{dashboard.url}/api/solves/{asked.value.json()['id']}").json()[
        "result"
    ]

    dispatch, position = drawn(dashboard, "dispatch"), drawn(dashboard, "position")
    charging = sum(np.minimum(dispatch[store], 0) for store in result["stored_mwh"])
    lowest_shown = dashboard.page.locator("#chart-dispatch .plot").evaluate(
        "(plot) => plot.layout.yaxis.range[0]"
    )
    assert lowest_shown < charging.min() < -1
    assert np.ptp(dispatch["Available capacity"]) > 1
    assert {name: list(mwh) for name, mwh in drawn(dashboard, "stored").items()} == result["stored_mwh"]
    assert position["Output"] == pytest.approx(np.sum(list(result["schedule"].values()), axis=0))
    assert position["Sold forward"] == pytest.approx(np.sum([c["mw"] for c in result["contracts"]], axis=0))
    assert position["Net position"] == pytest.approx(position["Output"] - position["Sold forward"])
    assets = by_asset(dashboard)
    assert len(assets) == len(result["units"]) + len(result["contracts"]) + 1
    assert as_number(assets["Total"]["Profit"]) == dashboard.figure("expected-profit")


def test_fuel_outages_and_contracts_are_typed_dropped_and_kept_in_the_address(dashboard, write):
    page = dashboard.page
    dashboard.open(tab="runs", risk_weight=0, centre="history")
    units = ["name,price_node,p_max_mw,fuel,heat_rate,co2_t_per_mwh", "CCGT,North,100,gas,2,0.5"]
    dashboard.upload("units", write("gas-fleet.csv", units))
    dashboard.button("Give the fuel prices").click()
    expect(dashboard.field("Price of gas (per MMBtu)")).to_be_focused()
    dashboard.type("Price of gas (per MMBtu)", "1")
    expect(page.get_by_role("alert").or_(page.locator(".banner.doubt"))).to_contain_text("co2")
    dashboard.type("Price of co2 (per tonne)", "2")
    dashboard.go_to("Schedule")
    dashboard.settle()
    assert [by_asset(dashboard)["CCGT"][part] for part in ("Fuel", "Carbon")] == ["4,800", "2,400"]

    dashboard.drop(
        write("gas.csv", ["date,gas", "2025-12-30,3", "2025-12-31,1.5", "2026-01-01,9"]),
        write("outage.csv", ["unit,start,end,p_max_mw", "CCGT,2026-01-01 14:00,2026-01-01 18:00,40"]),
        write("hedge.csv", ["name,price_node,mw,price,start,end", "Cal,North,70,50,2026-01-01,2027-01-01"]),
    )
    expect(page.get_by_text("1.5 is used, quoted on 31 Dec 2025.")).to_be_visible()
    expect(page).to_have_url(re.compile("contracts="))
    page.reload()
    dashboard.settle()
    output = [100] * 14 + [40] * 4 + [100] * 6
    assert [float(row["mw"]) for row in csv_rows(dashboard.download())] == output
    assert drawn(dashboard, "position")["Net position"] == pytest.approx(np.array(output) - 70, abs=1e-3)
    assert as_number(by_asset(dashboard)["Total"]["Fuel"]) == sum(output) * 2 * 1.5

    dashboard.field("Contracts").select_option("None")
    expect(page.locator("#chart-position")).to_be_hidden()
    dashboard.forgive(422, times=2)


def test_a_store_is_added_in_the_editor(dashboard):
    dashboard.open(tab="data")
    dashboard.button("Add a store").click()
    cells = {"Price node": "North", "Max MW": "50", "Size MWh": "100", "Charge efficiency fraction": "1.2"}
    for heading, text in cells.items():
        dashboard.field(f"{heading}, unit 4").fill(text)
    dashboard.button("Save and solve").click()
    expect(dashboard.field("Charge efficiency fraction, unit 4")).to_have_attribute("aria-invalid", "true")
    dashboard.field("Charge efficiency fraction, unit 4").fill("0.9")
    dashboard.button("Save and solve").click()
    expect(dashboard.page.locator(".banner.good")).to_contain_text("(edited")
    dashboard.settle()
    assert min(float(row["mw"]) for row in csv_rows(dashboard.download()) if row["unit"] == "Store 4") == -50
    dashboard.forgive(422)


def test_drivers_sharpen_the_forecast_and_the_page_shows_by_how_much(dashboard, write):
    random = np.random.default_rng(0)
    hours = [dt.datetime(2024, 5, 1) + dt.timedelta(hours=hour) for hour in range(61 * 24)]
    load = np.repeat(random.normal(1000, 150, 61), 24) + random.normal(0, 20, len(hours))
    prices = [f"{hour},{mw / 20 + random.normal():.2f}" for hour, mw in zip(hours[:-24], load, strict=False)]
    drivers = [f"{hour},{mw:.0f}" for hour, mw in zip(hours, load, strict=True)]
    dashboard.open(tab="runs")
    dashboard.upload("prices", write("load-led.csv", ["timestamp,price", *prices]))
    dashboard.upload("drivers", write("load.csv", ["timestamp,load forecast", *drivers]))
    dashboard.go_to("Schedule")
    dashboard.settle()

    ours, naive = (errors.mean() for errors in drawn(dashboard, "forecast").values())
    assert ours < naive / 2
    caption = dashboard.page.locator("#chart-forecast .caption")
    expect(caption).to_contain_text(f"Off by {ours:.2f}")
    expect(caption).to_contain_text(f"{1 - ours / naive:.0%} less than the {naive:.2f}")
