"""Bringing data in, correcting it and keeping it."""

import datetime as dt
import re

import pytest
from playwright.sync_api import expect

from tests.support.dashboard import csv_rows
from tests.support.services import eventually

pytestmark = [pytest.mark.browser, pytest.mark.service]


def test_a_bad_file_is_named_and_changes_nothing(dashboard, write):
    dashboard.open()
    before = dashboard.figure("expected-profit")
    bad = write("bad-units.csv", ["name,p_max_mw,cost_linear", "A,100,20", "B,plenty,30"])
    dashboard.field("Upload units").set_input_files(bad)

    alert = dashboard.page.get_by_role("alert")
    for part in ["bad-units.csv", "row 3", "p_max_mw", "plenty"]:
        expect(alert).to_contain_text(part)
    dashboard.settle()
    assert dashboard.figure("expected-profit") == before
    dashboard.forgive(422)


def test_an_ambiguous_file_is_asked_about_and_can_be_read_again(dashboard, write):
    days = [f"{day}/2024" for day in ["01/02", "01/03", "02/02", "02/03", "03/02", "02/01", "03/01"]]
    rows = [f"{day} {hour:02}:00,{30 + hour + index}" for index, day in enumerate(days) for hour in range(24)]
    dashboard.open(tab="data")
    dashboard.field("Upload prices").set_input_files(write("either-way.csv", ["timestamp,price", *rows]))

    firsts = [
        dashboard.table(f"Preview of {order}")[1] for order in ("Day first (31/12)", "Month first (12/31)")
    ]
    assert firsts[0] != firsts[1]
    dashboard.button("Day first (31/12)").click()
    report = dashboard.page.get_by_role("region", name="What was understood")
    expect(report).to_contain_text("2 Jan 2024 to 2 Mar 2024")
    expect(report).to_contain_text("Left out 2024-01-04 to 2024-01-31: no prices")
    assert dashboard.traces("history")[0]["y"][0] == pytest.approx(30 + 11.5 + 5)

    report.get_by_text("Read these files another way").click()
    dashboard.field("Date order").select_option("month-first")
    dashboard.button("Read again").click()
    eventually(lambda: dashboard.traces("history")[0]["y"][0] == 30 + 11.5, "the other reading")
    dashboard.go_to("Schedule")
    dashboard.settle()
    expect(dashboard.page.locator(".notes")).to_contain_text("past days are used as they were")
    dashboard.forgive(422)


def test_units_sent_while_the_prices_are_still_read_do_not_displace_them(dashboard, write):
    page, held = dashboard.page, []
    dashboard.open(tab="runs")
    page.route(
        "**/api/prices",
        lambda route: held.append(route) if route.request.method == "POST" else route.continue_(),
    )
    rows = [f"2024-05-{day:02} {hour:02}:00,{30 + hour + day}" for day in range(1, 15) for hour in range(24)]
    with page.expect_request("**/api/prices"):
        dashboard.field("Upload prices").set_input_files(write("slow.csv", ["timestamp,price", *rows]))
    dashboard.field("Upload units").set_input_files(
        write("quick.csv", ["name,p_max_mw,cost_linear", "Solo,100,20"])
    )
    expect(page.locator(".banner.good")).to_contain_text("quick")
    expect(page.get_by_text("Reading slow.csv")).to_be_visible()

    held[0].continue_()
    expect(page.get_by_role("heading", name="15 May 2024")).to_be_visible()
    dashboard.settle()
    assert {row["unit"] for row in csv_rows(dashboard.download())} == {"Solo"}


def test_units_are_edited_with_errors_at_the_cell(dashboard):
    dashboard.open(tab="data")
    dashboard.save_run("As it came")
    cell = dashboard.field("Min MW, unit 2")
    cell.fill("999")
    dashboard.button("Save and solve").click()
    expect(cell).to_have_attribute("aria-invalid", "true")
    expect(cell).to_be_focused()
    assert (
        "above its maximum"
        in dashboard.page.locator(f"#{cell.get_attribute('aria-describedby')}").inner_text()
    )

    cell.fill("10")
    dashboard.field("Max MW, unit 2").fill("77")
    dashboard.button("Remove unit 3").click()
    dashboard.go_to("Schedule")
    expect(dashboard.page.get_by_text("changes that are not saved")).to_be_visible()
    dashboard.button("Review them").click()
    dashboard.button("Save and solve").click()
    expect(dashboard.page.locator(".banner.good")).to_contain_text("demo (edited)")
    dashboard.settle()
    rows = csv_rows(dashboard.download())
    assert {row["unit"] for row in rows} == {"Base", "Mid"}
    assert max(float(row["mw"]) for row in rows if row["unit"] == "Mid") == 77

    dashboard.save_run("As edited")
    dashboard.go_to("Runs")
    dashboard.field("Compare As it came as A").check()
    dashboard.field("Compare As edited as B").check()
    expect(dashboard.page.get_by_role("row", name="Unit Peak")).to_be_visible()
    assert dashboard.table("Inputs that differ")[1:5] == [
        ["File of the units", "demo", "demo (edited)"],
        ["Mid: p_max_mw", "220", "77"],
        ["Mid: p_min_mw", "0", "10"],
        ["Unit Peak", "120 MW", "–"],
    ]
    dashboard.forgive(422)


def test_a_node_chosen_for_one_fleet_does_not_pass_to_the_next(dashboard, units_file):
    dashboard.open(tab="runs", node="North")
    dashboard.upload("units", units_file("south.csv", ["A", "B", "C"], ["South"] * 3))
    dashboard.settle()
    assert {row["price_node"] for row in csv_rows(dashboard.download())} == {"South"}


def test_uploads_are_reused_renamed_and_deleted_and_their_runs_still_open(dashboard, export_file):
    dashboard.open(tab="data")
    dashboard.drop(export_file("to-rename.csv", ["ONLY"], days=31, seed=1))
    dashboard.page.get_by_role("button", name="Rename to-rename").click()
    dashboard.field("Name").fill("May prices")
    dashboard.button("Save").click()
    expect(dashboard.button("Rename May prices")).to_be_visible()

    dashboard.field("Prices").select_option("demo")
    report = dashboard.page.get_by_role("region", name="What was understood")
    expect(report).to_contain_text("Synthetic")
    dashboard.button("Use May prices").click()
    expect(report).to_contain_text("1 May 2024 to 31 May 2024")

    dashboard.settle()
    bid = dashboard.download()
    dashboard.save_run("May bid")
    dashboard.button("Delete May prices").click()
    expect(dashboard.page.get_by_role("dialog")).to_contain_text("used by 1 saved run: May bid")
    dashboard.button("Delete").click()
    expect(dashboard.page.get_by_text("The file of the prices in use has been deleted")).to_be_visible()
    expect(dashboard.field("Prices").locator(":checked")).to_have_text("Deleted: choose another")
    expect(dashboard.button("Download CSV")).to_be_disabled()

    dashboard.button("Open the demo").click()
    dashboard.go_to("Runs")
    dashboard.button("Open May bid").click()
    expect(dashboard.page.locator("#state")).to_contain_text("May bid, as solved on")
    dashboard.settle()
    assert dashboard.download() == bid


def test_the_users_own_forecast_becomes_the_expected_price(dashboard, write):
    forecast = [f"{dt.datetime(2026, 1, 1, hour)},{60 + hour},{70 + hour}" for hour in range(24)]
    dashboard.open(tab="runs")
    dashboard.upload("forecast", write("tomorrow.csv", ["timestamp,North,South", *forecast]))
    dashboard.go_to("Schedule")
    dashboard.settle()
    dashboard.field("Node shown").select_option("South")
    assert dashboard.traces("prices")[2]["y"] == pytest.approx(range(70, 94))
    expect(dashboard.page.locator(".notes")).to_contain_text("too few to measure its errors")


def test_a_scenario_table_has_periods_and_no_dates(dashboard):
    dashboard.open(tab="runs", date="2025-06-01", like_days="true")
    dashboard.field("Units").select_option("ieee6-4h")
    dashboard.go_to("Schedule")
    dashboard.settle()

    assert dashboard.traces("dispatch")[0]["x"] == ["1", "2", "3", "4"]
    expect(dashboard.field("Day")).to_be_disabled()
    assert {row["start"] for row in csv_rows(dashboard.download())} == {""}
    dashboard.go_to("Backtest")
    expect(dashboard.button("Run backtest")).to_be_disabled()


def test_runs_are_named_compared_reopened_and_deleted(dashboard):
    dashboard.open(risk_weight=0.05, like_days="true")
    bold = dashboard.figure("expected-profit")
    dashboard.save_run("Bold")
    dashboard.button("As in the paper").click()
    dashboard.settle()
    timid = dashboard.figure("expected-profit")
    dashboard.save_run("Timid")

    dashboard.go_to("Runs")
    dashboard.field("Compare Bold as A").check()
    dashboard.field("Compare Timid as B").check()
    expect(dashboard.page).to_have_url(re.compile("run_b"))
    dashboard.page.reload()
    assert dashboard.table("Figures of the two runs")[1][1:3] == [f"{bold:,.0f}", f"{timid:,.0f}"]
    assert ["risk weight", "0.05", "1"] in dashboard.table("Settings that differ")
    assert [trace["name"] for trace in dashboard.traces("pair")] == ["A: Bold", "B: Timid"]

    dashboard.button("Open Bold").click()
    dashboard.settle()
    assert dashboard.figure("expected-profit") == bold
    expect(dashboard.slider("Risk weight")).to_have_value("0.05")

    run = f"{dashboard.url}/api/solves/{re.search('run=([^&]+)', dashboard.page.url)[1]}"
    dashboard.go_to("Runs")
    dashboard.button("Delete Bold").click()
    dashboard.button("Delete").click()
    expect(dashboard.button("Open Bold")).to_have_count(0)
    assert dashboard.page.request.get(run).status == 404
    dashboard.settle()
    assert len(csv_rows(dashboard.download())) == 3 * 24
