"""What the page asks when a file leaves something open, and what it does with the answer."""

import pytest
from playwright.sync_api import expect

from tests.support.dashboard import csv_rows

pytestmark = [pytest.mark.browser, pytest.mark.service]


def test_unknown_columns_are_mapped_at_once_and_remembered(dashboard, write):
    page, header = dashboard.page, "name,price_node,Qmax,Floor,Colour,cost_linear,start_cost"
    dashboard.open(tab="data")
    dashboard.drop(write("theirs.csv", [header, "A,North,200,0.25,red,20,900"]))
    dashboard.field("Meaning of Qmax").select_option("p_max_mw")
    dashboard.field("Meaning of Floor").select_option("p_min_mw")
    dashboard.field("Measure of Floor").select_option("fraction")
    dashboard.button("Leave out the rest").click()
    dashboard.button("Read with this mapping").click()
    dashboard.button("Yes, they may start and stop").click()
    expect(dashboard.field("Min MW, unit 1")).to_have_value("50")
    expect(dashboard.field("Can stop, unit 1")).to_be_checked()

    page.reload()
    dashboard.field("Upload units").set_input_files(write("next.csv", [header, "A,North,400,0.5,red,20,900"]))
    dashboard.button("No, they run all day").click()
    expect(page.locator(".banner.good")).to_contain_text("read by your mapping")
    expect(dashboard.field("Min MW, unit 1")).to_have_value("200")
    expect(dashboard.field("Can stop, unit 1")).not_to_be_checked()
    dashboard.button("Change the mapping").click()
    expect(dashboard.field("Measure of Floor")).to_have_value("fraction")
    dashboard.forgive(422, times=4)


def test_misplaced_prices_a_missing_node_and_another_currency_each_have_a_cure(dashboard, write, export_file):
    dashboard.open(tab="runs")
    dashboard.upload(
        "units", write("euro.csv", ["name,price_node,p_max_mw,cost (EUR/MWh)", "A,North,100,10"])
    )
    expect(dashboard.field("1 EUR in USD")).to_be_visible()
    dashboard.field("Upload units").set_input_files(export_file("hub.csv", ["HUB"], days=14))
    dashboard.button("Use it as prices").click()
    dashboard.button("Use HUB for every unit").click()
    dashboard.field("1 EUR in USD").fill("1.1")
    dashboard.button("Use this rate").click()
    dashboard.go_to("Schedule")
    dashboard.settle()
    assert {row["price_node"] for row in csv_rows(dashboard.download())} == {"HUB"}
    heading, unit, _ = dashboard.table("Profit by asset, in numbers")
    assert unit[heading.index("Other cost")] == f"{100 * 24 * 11:,}"
    dashboard.forgive(422, times=3)
