"""The page under a moving slider, a slow network and a server that goes away."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.dashboard import Dashboard
from tests.support.services import eventually
from tests.support.stack import running_server

pytestmark = [pytest.mark.browser, pytest.mark.service]

SUBMISSIONS = re.compile(r"/api/solves\?wait")


def submissions(dashboard):
    """The solves that the page asks for from now on."""
    sent = []
    dashboard.page.on(
        "request", lambda request: SUBMISSIONS.search(request.url) and sent.append(request.post_data_json)
    )
    return sent


def test_a_late_answer_never_replaces_a_newer_one(dashboard):
    page, held = dashboard.page, []
    dashboard.open()
    page.route(
        SUBMISSIONS,
        lambda route: (
            held.append(route) if route.request.post_data_json["risk_weight"] == 0.9 else route.continue_()
        ),
    )

    with page.expect_request(SUBMISSIONS):
        dashboard.slider("Risk weight").fill("0.9")
    expect(page.locator("#state")).to_contain_text("Out of date")
    expect(page.locator("#chart-dispatch.stale, .headline.stale, #rounded.stale")).to_have_count(3)
    expect(dashboard.button("Download CSV")).to_be_disabled()
    expect(dashboard.button("Download this file")).to_be_disabled()

    dashboard.slider("Risk weight").fill("0.3")
    dashboard.settle()
    newer = dashboard.figure("expected-profit"), dashboard.traces("dispatch"), dashboard.download()
    late = held[0].fetch(url=f"{dashboard.url}/api/solves?wait=30")
    assert abs(late.json()["result"]["expected_profit"] - newer[0]) > 100
    with page.expect_event("requestfinished"):
        held[0].fulfill(response=late)
    dashboard.settle()
    assert (dashboard.figure("expected-profit"), dashboard.traces("dispatch"), dashboard.download()) == newer


def test_positions_seen_and_the_risk_neutral_schedule_are_not_asked_for_again(dashboard):
    sent = submissions(dashboard)
    dashboard.open()
    first = dashboard.figure("worst-case-cvar")
    for beta in ["0.7", "0.9"]:
        dashboard.slider("beta").fill(beta)
        dashboard.settle()

    assert [(body["method"], body["beta"]) for body in sent] == [("dro", 0.9), ("neutral", 0.9), ("dro", 0.7)]
    assert dashboard.figure("worst-case-cvar") == first


def drawings(dashboard):
    """Every bar, line, point and tick label of the charts, at its place."""
    parts = dashboard.page.locator("#view-schedule .cartesianlayer").locator(
        ".trace path, .ytick text, .xtick text"
    )
    return parts.evaluate_all(
        "(all) => all.map((one) => [one.getAttribute('d'), one.getAttribute('transform'), one.textContent])"
    )


def test_charts_updated_in_place_equal_charts_drawn_afresh(dashboard):
    dashboard.open(risk_weight=0.02)
    first = drawings(dashboard)
    box = dashboard.slider("Risk weight").bounding_box()
    mouse, middle = dashboard.page.mouse, box["y"] + box["height"] / 2
    mouse.move(box["x"] + 10, middle)
    mouse.down()
    for share in (0.9, 0.1, 0.6):
        mouse.move(box["x"] + share * box["width"], middle, steps=8)
    mouse.up()
    dashboard.settle()
    updated = drawings(dashboard)

    dashboard.page.reload()
    dashboard.settle()
    assert first != updated == drawings(dashboard)


def test_long_work_shows_progress_and_is_cancelled_on_the_server(dashboard):
    page = dashboard.page
    dashboard.open(tab="backtest", method="app1")
    with page.expect_response(re.compile(r"/api/backtests\?")) as submitted:
        dashboard.button("Run backtest").click()
    run = f"{dashboard.url}/api/backtests/{submitted.value.json()['id']}"
    expect(page.get_by_role("progressbar", name="Progress of the backtest")).to_have_attribute(
        "value", re.compile("0.")
    )

    dashboard.slider("beta").fill("0.77")
    expect(page.locator("#state")).to_have_attribute("data-state", "current")
    assert page.request.get(run).json()["status"] == "running"

    dashboard.button("Cancel the backtest").click()
    expect(page.get_by_text("The backtest was cancelled.")).to_be_visible()
    eventually(lambda: page.request.get(run).json()["status"] == "cancelled", "the cancelled backtest")


def test_a_slow_solve_is_cancelled_by_a_newer_one_or_by_the_user(dashboard):
    page = dashboard.page
    # The paper's literal program takes minutes on this case.
    with page.expect_response(SUBMISSIONS) as first:
        page.goto(f"{dashboard.url}/#case=ieee6&prices=ieee6&window=&method=sdp")
    with page.expect_response(SUBMISSIONS) as second:
        dashboard.slider("beta").fill("0.8")
    dashboard.button("Cancel the solve").click()

    expect(page.get_by_text("The solve was cancelled.")).to_be_visible()
    runs = [f"{dashboard.url}/api/solves/{run.value.json()['id']}?wait=30" for run in (first, second)]
    assert [page.request.get(run).json()["status"] for run in runs] == ["cancelled", "cancelled"]


def test_a_wrong_typed_value_is_marked_and_blocks_the_download(dashboard):
    dashboard.open()
    sent = submissions(dashboard)
    dashboard.type("Tail level β (beta), typed", "1")
    expect(dashboard.page.get_by_text("Enter a number strictly between 0 and 1")).to_be_visible()
    expect(dashboard.button("Download CSV")).to_be_disabled()

    dashboard.type("Tail level β (beta), typed", "0.995")
    dashboard.settle()
    expect(dashboard.page.get_by_text("average of your worst 1 day in 200")).to_be_visible()
    assert [body["beta"] for body in sent] == [0.995]


def test_a_worst_case_stuck_at_the_extremes_is_named_with_a_way_out(dashboard):
    dashboard.open()
    dashboard.button("As in the paper").click()
    expect(dashboard.page.get_by_text("This much caution gives up")).to_be_visible()
    dashboard.slider("beta").fill("0.99")
    warning = dashboard.page.locator(".banner.warning", has_text="set mostly by the most extreme prices")
    expect(warning).to_be_visible()
    dashboard.settle()
    timid = dashboard.figure("expected-profit")

    dashboard.button("Take the worst case over similar days").click()
    dashboard.settle()
    expect(warning).to_have_count(0)
    expect(dashboard.button("Similar days")).to_have_attribute("aria-pressed", "true")
    assert dashboard.figure("expected-profit") > timid


def test_what_belongs_to_the_moment_set_is_set_aside_and_comes_back(dashboard):
    sent = submissions(dashboard)
    dashboard.open(tab="methods", ambiguity="wasserstein", method="app1", calibration="manual")
    expect(dashboard.page.get_by_role("row", name="(APP1)")).to_contain_text("the paper's moment set")
    expect(dashboard.page.get_by_role("row", name="(DR-CVaR)")).to_contain_text("In use")
    assert (sent[0]["method"], sent[0]["gamma1"]) == ("dro", None)

    dashboard.go_to("Runs")
    dashboard.button("Any pattern").click()
    expect(dashboard.page.locator("#state")).to_contain_text("APP1 in")
    assert (sent[-1]["method"], sent[-1]["gamma1"]) == ("app1", 0.05)


def test_the_papers_view_moves_beta_and_delta_and_the_address_restores_it(dashboard):
    dashboard.open(sweep="beta", shown_unit="Peak", delta="oops")
    expect(dashboard.page.get_by_text("delta=oops, which cannot be used")).to_be_visible()
    # The lower panel's first line, where the lines lie furthest apart.
    point = dashboard.traces("frontier")[5]["customdata"][4]
    dashboard.click_point("frontier", 5, 4)
    expect(dashboard.page).to_have_url(re.compile(f"beta={point['beta']}&delta={point['delta']}"))

    dashboard.page.reload()
    dashboard.settle()
    expect(dashboard.slider("delta")).to_have_value(str(point["delta"]))
    expect(dashboard.button("β and δ")).to_have_attribute("aria-pressed", "true")
    assert [trace["name"] for trace in dashboard.traces("units")] == ["Peak"]


def test_a_refused_solve_is_explained_and_a_method_refuses_in_its_row(dashboard, write):
    dashboard.page.goto(f"{dashboard.url}/#calibration=delage-ye")
    expect(dashboard.page.get_by_role("alert")).to_contain_text("samples")
    expect(dashboard.button("Download CSV")).to_be_disabled()
    dashboard.button("Reset the calibration").click()
    dashboard.settle()

    units = [
        "name,price_node,p_min_mw,p_max_mw,cost_linear,committable",
        "A,North,50,100,45,true",
        "B,South,0,80,30,false",
    ]
    dashboard.upload("units", write("stoppable.csv", units))
    dashboard.settle()
    assert "%{x}: off" in [trace["hovertemplate"] for trace in dashboard.traces("units")]
    dashboard.go_to("Methods")
    expect(dashboard.page.get_by_role("row", name="APP2 by ADMM")).to_contain_text("committable")
    expect(dashboard.page.get_by_role("row", name="Risk-neutral")).to_contain_text("Use")


def test_a_lost_server_is_said_and_retried(chromium, tmp_path):
    with chromium.new_context() as window:
        with running_server(tmp_path) as server:
            dashboard = Dashboard(window.new_page(), server.url)
            dashboard.open()
        before = dashboard.figure("worst-case-cvar")
        dashboard.slider("beta").fill("0.6")
        alert = dashboard.page.get_by_role("alert")
        expect(alert).to_contain_text("The server does not answer")
        expect(dashboard.button("Download CSV")).to_be_disabled()

        with running_server(tmp_path, port=int(server.url.rpartition(":")[2])):
            dashboard.button("Try again").click()
            dashboard.settle()
            expect(alert).to_have_count(0)
            assert dashboard.figure("worst-case-cvar") > before


def test_a_late_list_of_uploads_leaves_no_note_that_the_badge_replaces(dashboard):
    page, held = dashboard.page, []
    dashboard.open()
    page.route(f"{dashboard.url}/api/prices", lambda route: held.append(route), times=1)
    page.reload()
    eventually(lambda: page.wait_for_timeout(50) or held, "the request for the list")
    page.wait_for_timeout(1000)  # a page that does not wait for the list has the kept result by then
    held[0].continue_()
    expect(page.get_by_text("Synthetic prices", exact=True)).to_be_visible()
    dashboard.settle()
    assert page.locator(".notes").count() == 0
