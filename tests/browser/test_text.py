"""Whatever users call their units, nodes and runs stays plain text, in its own order."""

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.browser, pytest.mark.service]

MARKUP = "<img src=x onerror=alert(1)>"
PLOTLY_MARKUP = "<b>%{y}</b>$a$&lt;"


def hover_text(dashboard, chart):
    plot = dashboard.page.locator(f"#chart-{chart} .js-plotly-plot:not([data-waiting])")
    plot.scroll_into_view_if_needed()
    plot.locator(".nsewdrag").first.hover(force=True)
    expect(plot.locator(".hoverlayer text").first).to_be_attached()
    return plot.locator(".hoverlayer").text_content()


def assert_no_element_was_made(dashboard):
    assert dashboard.page.locator("main img, main b, svg a").count() == 0


def test_markup_stays_text_in_every_chart_and_table(dashboard, units_file, export_file):
    page, names = dashboard.page, [MARKUP, PLOTLY_MARKUP, "Plain"]
    dashboard.open(tab="runs")
    dashboard.upload("prices", export_file(f"{MARKUP}.csv", [PLOTLY_MARKUP, MARKUP], days=25))
    dashboard.upload("units", units_file("<b>units.csv", names, [PLOTLY_MARKUP, MARKUP, MARKUP]))
    dashboard.go_to("Schedule")
    dashboard.settle()

    assert page.locator("#chart-dispatch .legend li").all_inner_texts()[:3] == names
    assert all(name in hover_text(dashboard, "dispatch") for name in names)
    titles = page.locator("#chart-units .annotation-text").all_text_contents()
    assert titles[0] == f"{MARKUP} · {PLOTLY_MARKUP}"
    expect(page.locator("#chart-prices .caption")).to_contain_text(PLOTLY_MARKUP)
    assert [row[0] for row in dashboard.table("Schedule in MW")[1:]] == names
    dashboard.button("Table of Each unit's output").click()
    assert [row[0] for row in dashboard.table("Each unit's output, in numbers")[1:]] == names

    dashboard.save_run(MARKUP)
    dashboard.slider("Risk weight").fill("0.5")
    dashboard.settle()
    dashboard.save_run(PLOTLY_MARKUP)
    dashboard.go_to("Runs")
    dashboard.field(f"Compare {MARKUP} as A").check()
    dashboard.field(f"Compare {PLOTLY_MARKUP} as B").check()
    assert all(name in hover_text(dashboard, "pair") for name in names[:2])
    assert dashboard.table("Figures of the two runs")[5][0] == f"Energy of {MARKUP}"

    dashboard.go_to("Data")
    assert all(name in hover_text(dashboard, "history") for name in names[:2])
    expect(dashboard.field("Name, unit 1")).to_have_value(MARKUP)
    assert [row[0] for row in dashboard.table("Nodes of the units")[1:]] == names
    assert_no_element_was_made(dashboard)


def test_a_long_fleet_is_a_map_in_its_own_order_whatever_the_names(dashboard, write):
    names = [
        "__proto__",
        "10",
        "2",
        "constructor",
        "<b>%{y}</b>",
        MARKUP,
        *(f"G{index}" for index in range(48)),
    ]
    rows = [f"{name},nowhere,{10 + index},{10 + index}" for index, name in enumerate(names)]
    dashboard.open(tab="runs")
    dashboard.upload("units", write("long.csv", ["name,price_node,p_max_mw,cost_linear", *rows]))
    dashboard.field("One node for every unit").select_option("North")
    dashboard.go_to("Data")
    dashboard.field("Node of __proto__").select_option("South")
    dashboard.go_to("Schedule")
    dashboard.settle()

    _, *table = dashboard.table("Schedule in MW")
    assert [row[0] for row in table] == names
    assert [max(map(float, row[1:])) for row in table[:4]] == [10, 11, 12, 13]
    ticks = dashboard.page.locator("#chart-units .ytick").all_text_contents()
    assert (len(ticks), set(names[:5]) - set(ticks)) == (54, set())

    top_row = {"x": 100, "y": 6}
    dashboard.page.locator("#chart-units .nsewdrag").hover(position=top_row)
    expect(dashboard.page.locator("#chart-units .hovertext")).to_contain_text("__proto__")
    dashboard.page.locator("#chart-units .nsewdrag").click(position=top_row, force=True)
    expect(dashboard.page.locator("#chart-units .annotation-text")).to_have_text("__proto__ · South")
    assert_no_element_was_made(dashboard)
