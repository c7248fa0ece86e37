"""From a first visit to a downloaded schedule, on the real stack."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from hedgewatt_api.first_visit import FIRST_SOLVES
from hedgewatt_api.schemas.requests import SolveBody
from tests.support.dashboard import as_number, csv_rows
from tests.support.shared import shared_path

pytestmark = [pytest.mark.browser, pytest.mark.service]

CHARTS = ["dispatch", "frontier", "units", "prices", "profits"]


def outputs(dashboard):
    return np.array([trace["y"] for trace in dashboard.traces("dispatch") if trace["type"] == "bar"])


def assert_download_is_on_screen(dashboard):
    rows = csv_rows(dashboard.download())
    _, *table = dashboard.table("Schedule in MW")
    in_file = {unit: [row["mw"] for row in rows if row["unit"] == unit] for unit, *_ in table}
    assert in_file == {unit: cells for unit, *cells in table}
    assert len(rows) == outputs(dashboard).size
    assert np.array(list(in_file.values()), dtype=float) == pytest.approx(outputs(dashboard), abs=0.1)
    return rows


def slide_all(dashboard):
    for name, value in [("beta", "0.6"), ("delta", "0.8"), ("Risk weight", "0.2")]:
        before = outputs(dashboard)
        dashboard.slider(name).fill(value)
        dashboard.settle()
        assert np.abs(outputs(dashboard) - before).max() > 0.1, f"{name} moved nothing"


def test_the_first_visit_shows_a_solved_demo_on_which_every_slider_matters(dashboard):
    hosts = set()
    dashboard.page.on("request", lambda request: hosts.add(request.url.split("/")[2]))
    with dashboard.page.expect_request(re.compile(r"/api/solves\?wait")) as first:
        dashboard.open()

    prepared = SolveBody.model_validate(FIRST_SOLVES[0] | {"prices_id": "demo"}).job_request("solve")
    assert SolveBody.model_validate(first.value.post_data_json).job_request("solve") == prepared
    assert all(dashboard.traces(chart) for chart in CHARTS)
    for chart in ["dispatch", "frontier", "units"]:
        expect(dashboard.page.locator(f"#chart-{chart}")).to_be_in_viewport(ratio=0.9)
    expect(dashboard.page.get_by_text("Synthetic prices", exact=True)).to_be_visible()
    expect(dashboard.page.get_by_text("average of your worst 1 day in 10")).to_be_visible()
    expect(dashboard.page.locator(".banner")).to_have_count(0)
    assert dashboard.traces("dispatch")[-1]["name"] == "Load"
    for part in ["#chart-stored", "#chart-position", "[name=contracts_id]"]:
        expect(dashboard.page.locator(part)).to_be_hidden()
    dashboard.button("See the table").click()
    expect(dashboard.page.locator("#rounded")).to_be_in_viewport(ratio=0.9)
    slide_all(dashboard)
    assert hosts == {dashboard.url.split("/")[2]}


def test_the_headline_equals_what_the_api_answers(dashboard):
    # The tail then ends inside a sample.
    dashboard.open(beta=0.81, risk_weight=0.4)

    asked = {"case_id": "demo", "beta": 0.81, "risk_weight": 0.4, "centre": "forecast", "window": 60}
    exact, neutral = (
        dashboard.page.request.post(
            f"{dashboard.url}/api/solves?wait=30", data=asked | {"method": method}
        ).json()["result"]
        for method in ("dro", "neutral")
    )
    figures = {
        "expected-profit": exact["expected_profit"],
        "bad-day": exact["sample_cvar"],
        "worst-case-cvar": exact["worst_case_cvar"],
        "price-of-safety": neutral["expected_profit"] - exact["expected_profit"],
        "safety-bought": exact["sample_cvar"] - neutral["sample_cvar"],
        "energy": exact["energy_mwh"],
    }
    assert figures["price-of-safety"] > 1
    assert {name: dashboard.figure(name) for name in figures} == pytest.approx(figures, abs=0.5)
    at_worst = re.search(
        r"(\S+) in the worst case", dashboard.page.locator("#summary .headline").inner_text()
    )[1]
    assert as_number(at_worst) == pytest.approx(exact["worst_case_cvar"] - neutral["worst_case_cvar"], abs=1)


def test_the_whole_journey(dashboard, export_file, units_file):
    page = dashboard.page
    dashboard.open()
    dashboard.upload("prices", export_file("portal.csv", ["HUB_EAST", "HUB_WEST"]))
    dashboard.upload("units", units_file("fleet.csv", ["Coal", "Gas", "Oil"], ["HUB_EAST", "east", "west"]))

    expect(page.get_by_text("no node for 2 units")).to_be_visible()
    expect(dashboard.button("Download CSV")).to_be_disabled()
    dashboard.field("Node of Gas").select_option("HUB_EAST")
    dashboard.field("Node of Oil").select_option("HUB_WEST")
    dashboard.settle()
    expect(page.get_by_text("Synthetic prices", exact=True)).to_be_hidden()
    assert dashboard.traces("dispatch")[-1]["name"] == "Capacity"

    slide_all(dashboard)
    click_the_frontier(dashboard)
    compare_methods(dashboard)
    take_the_backtests_advice(dashboard)

    dashboard.go_to("Schedule")
    dashboard.settle()
    rows = assert_download_is_on_screen(dashboard)
    assert {(row["unit"], row["price_node"]) for row in rows} == {
        ("Coal", "HUB_EAST"),
        ("Gas", "HUB_EAST"),
        ("Oil", "HUB_WEST"),
    }

    shown = page.locator("#summary .headline").inner_text()
    page.reload()
    dashboard.settle()
    assert page.locator("#summary .headline").inner_text() == shown
    assert assert_download_is_on_screen(dashboard) == rows
    dashboard.go_to("Backtest")
    assert dashboard.traces("cumulative")


def click_the_frontier(dashboard):
    curve = dashboard.traces("frontier")[0]
    dashboard.click_point("frontier", 0, 10)
    expect(dashboard.slider("Risk weight")).to_have_value(str(curve["customdata"][10]["risk_weight"]))
    dashboard.settle()
    ring = dashboard.traces("frontier")[1]
    assert ring["x"] + ring["y"] == pytest.approx([curve["x"][10], curve["y"][10]], rel=1e-3)
    assert dashboard.figure("expected-profit") == pytest.approx(ring["y"][0], abs=0.5)


def compare_methods(dashboard):
    headline = dashboard.figure("expected-profit")
    dashboard.go_to("Methods")
    expect(dashboard.page.locator("#chart-methods .legend li")).to_have_count(7)
    dashboard.settle()
    _, dro, ro, neutral, box, app1, _, _ = dashboard.table("Methods compared")
    objectives = [as_number(row[4]) for row in (box, app1, dro, ro, neutral)]
    assert objectives == sorted(objectives)
    assert as_number(dro[1]) == headline
    assert ro[0].startswith("Guard against past bad days (RO)")
    assert "Choose it if" in ro[0]
    assert dashboard.traces("admm")[0]["y"]


def take_the_backtests_advice(dashboard):
    dashboard.go_to("Backtest")
    # A recommendation needs enough bad days, which a short backtest has only with a wide tail.
    dashboard.type("Tail level β (beta), typed", "0.3")
    dashboard.type("From", "2024-06-05")
    dashboard.type("Loss you can bear on bad days", "1000000")
    dashboard.button("Run backtest").click()
    _, *strategies = dashboard.table("Strategies compared")
    for row, line in zip(strategies, dashboard.traces("cumulative"), strict=True):
        assert (len(line["y"]), line["x"][0]) == (15, "2024-06-05")
        assert line["y"][-1] / 15 == pytest.approx(as_number(row[1]), abs=0.5)
    assert dashboard.traces("realised")
    ours, perfect, *_ = (line["y"][-1] for line in dashboard.traces("cumulative"))
    dashboard.button("Shortfall").click()
    assert dashboard.traces("cumulative")[0]["y"][-1] == pytest.approx(ours - perfect)

    advice = dashboard.page.get_by_role("button", name="Use the recommended weight")
    weight = re.search(r"weight, ([\d.]+)", advice.inner_text())[1]
    advice.click()
    expect(dashboard.slider("Risk weight")).to_have_value(weight)
    expect(dashboard.page.get_by_text("this backtest was run with other settings")).to_be_visible()


def test_a_backtest_of_one_day_runs(dashboard):
    dashboard.open(tab="backtest", first_day="2025-12-30", last_day="2025-12-30")
    dashboard.button("Run backtest").click()
    assert {(line["mode"], *line["x"]) for line in dashboard.traces("cumulative")} == {
        ("markers", "2025-12-30")
    }
    expect(dashboard.page.locator("#chart-realised")).to_be_hidden()


def test_a_doubt_stands_alone_with_its_cure(dashboard):
    page = dashboard.page
    dashboard.open(date="2027-08-01", centre="history", timezone="America/New_York")
    doubt = page.locator(".banner.doubt")
    expect(doubt).to_contain_text("578 days before the delivery day")
    expect(page.locator("#state.doubted")).to_contain_text("1 doubt to check")
    with page.expect_file_chooser():
        doubt.get_by_role("button", name="Upload newer prices").click()

    dashboard.type("Day", "")
    dashboard.settle()
    expect(page.locator(".banner.doubt, #state.doubted")).to_have_count(0)


def test_small_details_are_folded_away(dashboard, export_file):
    prices = export_file("old-gap.csv", ["North", "South"])
    prices.write_text(
        "".join(line for line in prices.read_text().splitlines(True) if "05/03/2024,1" not in line)
    )
    dashboard.open(tab="runs", centre="history")
    dashboard.upload("prices", prices)
    dashboard.go_to("Schedule")
    folder = dashboard.page.locator("#view-schedule .trivia")
    detail = folder.get_by_text("1 incomplete day left out")
    expect(detail).to_be_attached()
    expect(detail).to_be_hidden()
    folder.get_by_text("small detail").click()
    expect(detail).to_be_visible()


def test_a_real_history_gives_clock_change_days_their_true_length(dashboard):
    prices = shared_path("prices/histories/nyiso_dam_zones_2017.csv")
    dashboard.open(tab="runs")
    dashboard.upload("prices", prices)
    dashboard.upload("units", shared_path("cases/nyiso-fleet/units.csv"))
    dashboard.go_to("Schedule")
    for day, hours in [("2017-11-05", 25), ("2017-03-12", 23)]:
        dashboard.type("Day", day)
        dashboard.settle()
        assert len(assert_download_is_on_screen(dashboard)) == 3 * hours


def test_a_real_market_export_is_dropped_and_solved(dashboard):
    files = sorted(shared_path("prices/exports/nyiso/daily_2017").iterdir())
    dashboard.open(tab="runs")
    dashboard.drop(*files, shared_path("cases/nyiso-fleet/units.csv"))
    expect(dashboard.page.locator(".banner.good")).to_contain_text(f"{len(files)} days")
    dashboard.go_to("Schedule")
    dashboard.settle()
    assert assert_download_is_on_screen(dashboard)[0]["start"].startswith("2017-11-13T00:00")


def test_clock_change_days_keep_every_hour_on_the_axis(dashboard):
    dashboard.open(timezone="America/New_York", date="2026-11-01")
    assert dashboard.traces("dispatch")[0]["x"][:4] == ["00:00", "01:00", "01:00 again", "02:00"]
    assert len(assert_download_is_on_screen(dashboard)) == 3 * 25

    dashboard.type("Day", "2026-03-08")
    dashboard.settle()
    assert dashboard.traces("prices")[0]["x"][:3] == ["00:00", "01:00", "03:00"]
    assert len(assert_download_is_on_screen(dashboard)) == 3 * 23


def test_every_export_format_downloads(dashboard):
    dashboard.open()
    _, *table = dashboard.table("Schedule in MW")

    dashboard.field("Layout").select_option("hours-across")
    dashboard.field("Dialect").select_option("european")
    across = csv_rows(dashboard.download("Download this file"), delimiter=";")
    assert [list(row.values())[-24:] for row in across] == [
        [mw.replace(".", ",") for mw in row[1:]] for row in table
    ]

    dashboard.field("Layout").select_option("offers")
    dashboard.field("Dialect").select_option("standard")
    expect(dashboard.page.get_by_text("cover the schedule, not the offer curve")).to_be_visible()
    dashboard.type("Price floor (per MWh)", "-20")
    dashboard.type("Price cap (per MWh)", "45")
    prices = [float(row["price"]) for row in csv_rows(dashboard.download("Download this file"))]
    assert (min(prices), max(prices)) == (-20, 45)
    expect(dashboard.page.get_by_text("stands at the cap, below its marginal cost")).to_be_visible()

    dashboard.type("Round to (MW)", "1")
    dashboard.settle()
    _, *whole = dashboard.table("Schedule in MW")
    assert sorted(row["mw"] for row in csv_rows(dashboard.download())) == sorted(
        mw for row in whole for mw in row[1:]
    )
    assert all(mw.isdigit() for row in whole for mw in row[1:])
