"""Three mornings on the page, across a clock change and a restart of the server."""

import hashlib
import re

import pytest
from playwright.sync_api import expect

from tests.support import desk_days
from tests.support.api import Client, ok
from tests.support.dashboard import as_number, csv_rows, opened_dashboard
from tests.support.desk_days import DAYS, SETTINGS, ZONE, files_of, written
from tests.support.desk_page import NAME, WEEKDAYS, await_day, come_back, save_as_desk, submitted
from tests.support.services import free_port
from tests.support.stack import running_server

pytestmark = [pytest.mark.browser, pytest.mark.service]

FLAGS = ["--concurrency", "1"]
# All that a hand does to the page, since it was loaded.
COUNT_ACTS = """window.acts = {click: 0, keydown: 0, change: 0, drop: 0};
for (const type in acts) addEventListener(type, () => (acts[type] += 1), true);"""


def test_three_mornings_give_bids_that_join_up_and_a_ledger_that_equals_the_backtest(chromium, tmp_path):
    port, acts, files = free_port(), [], []

    def morning(index, dropped, *answers):
        dashboard.drop(*written(dropped, tmp_path / "files"))
        for answer in answers:
            expect(dashboard.button(answer)).to_be_visible()
            assert dashboard.table("Revised values")[1][2:] == [revised_from, "55.5"]
            dashboard.button(answer).click()
        await_day(dashboard, WEEKDAYS[index])
        expect(page.locator("#earned")).to_contain_text(f"{WEEKDAYS[index - 1]} made")
        expect(page.locator("#start")).to_contain_text(f"From what cleared on {DAYS[index - 1]}.")
        expect(page.locator(".banner.doubt")).to_have_count(0)

    def send():
        files.append(submitted(dashboard))
        acts.append(page.evaluate("acts"))

    # A price from before every bid's window, so that the backtest sees the history that the bids saw.
    header, row, *_ = desk_days.prices_csv("2025-03-09", "2025-03-09").splitlines()
    when, revised_from, other = row.split(",")
    revised_from = f"{float(revised_from):.10g}"
    revision = {"revised.csv": f"{header}\n{when},55.5,{other}\n"}

    with opened_dashboard(chromium, f"http://127.0.0.1:{port}") as dashboard:
        page = dashboard.page
        page.add_init_script(COUNT_ACTS)
        with running_server(tmp_path, flags=FLAGS, port=port):
            page.goto(f"{dashboard.url}/#window={SETTINGS['window']}&centre=history")
            expect(page.locator("#state")).to_have_attribute("data-state", "current")
            expect(page.get_by_text(re.compile("desk|ledger", re.I)).locator("visible=true")).to_have_count(0)
            dashboard.drop(*written(desk_days.first_files(), tmp_path / "files"))
            await_day(dashboard, WEEKDAYS[0])
            save_as_desk(dashboard, "Save as a desk", NAME)
            dashboard.field("The market's time zone").fill(ZONE)
            dashboard.button("Use this zone").click()
            expect(dashboard.field("Time zone")).to_have_value(ZONE)
            setting_up = page.evaluate("acts.click")
            send()
            come_back(dashboard, NAME)
            morning(1, files_of(DAYS[0]))
            send()
            page.goto("about:blank")
        with running_server(tmp_path, flags=FLAGS, port=port), Client(dashboard.url) as api:
            come_back(dashboard, NAME)
            morning(2, files_of(DAYS[1]) | revision, "Use the new values")
            send()
            morning(3, files_of(DAYS[2]))
            last_result = page.locator("#earned .lead").inner_text()

            dashboard.go_to("Backtest")
            dashboard.type("From", DAYS[0])
            with page.expect_response(re.compile("/api/backtests")) as asked:
                dashboard.button("Run backtest").click()
            backtest = ok(api.get(f"/api/backtests/{asked.value.json()['id']}", params={"wait": 30}))[
                "result"
            ]

            dashboard.go_to("Ledger")
            drawn, table = dashboard.traces("ledger"), dashboard.table("Ledger by day")
            exported = csv_rows(dashboard.download("Download the ledger"))
            dashboard.traces("cleared")
            by_asset = dashboard.table("The day by asset")
            dashboard.button("30 Mar 2025").click()
            expect(page.locator("#ledger-day h2")).to_have_text(WEEKDAYS[1])
            dashboard.type("First day", DAYS[2])
            expect(page.locator("#ledger-earned")).to_have_text(last_result.removesuffix(" EUR"))
            (desk,) = ok(api.get("/api/desks"))
            recorded = ok(api.get(f"/api/desks/{desk['id']}/bids"))
            page.goto("about:blank")
        dashboard.forgive(409)
        assert dashboard.errors == []

    # Making the desk is no part of the first day's round.
    acts[0]["click"] -= setting_up
    assert [(day["drop"], day["click"]) for day in acts] == [(1, 1), (1, 1), (1, 2)]
    assert [day["keydown"] + day["change"] for day in acts[1:]] == [0, 0]
    assert [bid["file"]["sha256"] for bid in recorded[::-1]] == [hashlib.sha256(x).hexdigest() for x in files]
    bids = [desk_days.schedule_in(file.decode()) for file in files]
    assert [len(day["schedule"]["Gas"]) for day in bids] == [24, 23, 24]
    assert desk_days.joined_violations(bids) == []

    profits = backtest["strategies"][0]["daily_profit"]
    in_cents = [f"{profit:.2f}" for profit in (*profits, sum(profits))]
    assert backtest["dates"] == drawn[0]["x"] == list(DAYS)
    assert drawn[0]["y"] == pytest.approx(profits, abs=0.005, rel=0)
    assert [row["profit"] for row in exported] == in_cents
    assert [f"{as_number(row[1]):.2f}" for row in (*table[3:0:-1], table[4])] == in_cents
    assert last_result == f"{profits[2]:,.0f} EUR"
    assert [row[0].split()[0] for row in by_asset[1:-1]] == ["Gas", "Coal", "Battery", "Wind", "Baseload"]
    assert sum(as_number(row[3]) for row in by_asset[1:-1]) == pytest.approx(profits[2], abs=0.03)
