"""By keyboard, by screen reader, on a phone, in both themes, and behind sign-in."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.dashboard import csv_rows, opened_dashboard

pytestmark = [pytest.mark.browser, pytest.mark.service]

AXE = Path(__file__).resolve().parents[2] / "frontend/node_modules/axe-core/axe.min.js"


def assert_accessible(page):
    violations = page.evaluate("axe.run({resultTypes: ['violations']}).then((report) => report.violations)")
    assert [(item["id"], [node["html"] for node in item["nodes"][:3]]) for item in violations] == []
    assert page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]


@pytest.mark.parametrize(
    ("scheme", "width", "form", "market"),
    [("light", 1440, "curve", "ercot"), ("dark", 390, "blocks", "nordpool")],
)
def test_axe_finds_nothing_and_nothing_overflows(chromium, server, write, scheme, width, form, market):
    if not AXE.exists():
        pytest.skip("axe-core is missing. Run: npm install --prefix frontend")
    with opened_dashboard(
        chromium, server.url, color_scheme=scheme, viewport={"width": width, "height": 900}
    ) as dashboard:
        page = dashboard.page
        dashboard.open(risk_weight=1, centre="history", tables='["profits"]', layout="offers")
        page.evaluate(AXE.read_text())
        page.get_by_text("Advanced", exact=True).click()
        dashboard.save_run(f"Run in {scheme}")
        assert_accessible(page)

        dashboard.go_to("Data")
        dashboard.traces("history")
        assert_accessible(page)

        dashboard.go_to("Methods")
        dashboard.traces("admm")
        dashboard.settle()
        assert_accessible(page)

        dashboard.go_to("Backtest")
        dashboard.type("From", "2025-12-28")
        page.get_by_label("Also try other risk weights").check()
        dashboard.button("Run backtest").click()
        dashboard.traces("realised")
        expect(page.get_by_role("button", name="Use the recommended weight")).to_have_count(0)
        assert_accessible(page)

        dashboard.go_to("Runs")
        for side in "AB":
            dashboard.field(f"Compare Run in {scheme} as {side}").check()
        dashboard.traces("pair")
        assert_accessible(page)

        dashboard.go_to("Schedule")
        dashboard.field("Prices").select_option("ieee6")
        expect(page.get_by_text("no node for 3 units")).to_be_visible()
        assert_accessible(page)

        bid = f"bid={form}&layout={market}&sweep=weight&look_ahead_h=0&window=20&commitment_gap=0.2"
        page.goto(f"{server.url}/#case=portfolio&prices=portfolio&{bid}")
        dashboard.traces("position")
        dashboard.settle()
        page.get_by_text("Which form, for which market?").click()
        dashboard.field("Upload units").set_input_files(write("odd.csv", ["name,Qmax,cost", "A,100,20"]))
        expect(dashboard.field("Meaning of Qmax")).to_be_visible()
        assert_accessible(page)
        dashboard.go_to("Data")
        dashboard.traces("history")
        assert_accessible(page)
        dashboard.forgive(422)
        assert dashboard.errors == []


def tab_to(page, target):
    for _ in range(80):
        page.keyboard.press("Tab")
        if target.evaluate("(element) => element === document.activeElement"):
            return
    pytest.fail(f"The Tab key never reaches {target}")


def test_the_keyboard_alone_slides_picks_a_point_and_downloads(dashboard):
    page = dashboard.page
    dashboard.open()
    tab_to(page, dashboard.field("Upload prices"))
    tab_to(page, dashboard.slider("beta"))
    for _ in range(10):
        page.keyboard.press("ArrowLeft")
    expect(dashboard.slider("beta")).to_have_accessible_description(
        "Risk is the average of your worst 1 day in 5."
    )
    dashboard.settle()
    expect(page.get_by_role("status")).to_contain_text(f"{dashboard.figure('worst-case-cvar'):,.0f}")

    tab_to(page, dashboard.button("Table of Profit–risk frontier"))
    page.keyboard.press("Enter")
    tab_to(page, dashboard.button("Risk weight 0"))
    page.keyboard.press("Enter")
    expect(dashboard.slider("Risk weight")).to_have_value("0")
    dashboard.settle()
    expect(dashboard.button("Risk weight 0")).to_be_focused()
    assert dashboard.figure("price-of-safety") == 0

    tab_to(page, dashboard.button("Download this file"))
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert len(csv_rows(started.value.path().read_text())) == 3 * 24


def test_the_theme_switch_recolours_the_charts_and_is_remembered(dashboard):
    dashboard.open()
    light = dashboard.traces("dispatch")[0]["marker"]["color"]
    dashboard.button("Dark theme").click()
    dark = dashboard.traces("dispatch")[0]["marker"]["color"]
    dashboard.page.reload()
    assert light != dark == dashboard.traces("dispatch")[0]["marker"]["color"]
