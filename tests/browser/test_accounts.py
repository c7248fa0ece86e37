"""Signing in and out, under the content security policy."""

import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from tests.jobs.test_first_format import FIRST_FORMAT
from tests.support.api import new_tokens
from tests.support.dashboard import csv_rows, opened_dashboard
from tests.support.stack import HEDGEWATT, clean_environment, running_server

pytestmark = [pytest.mark.browser, pytest.mark.service]

ENV = {"HEDGEWATT_SIGN_IN": "required"}


def test_a_token_leads_to_the_view_that_was_asked_for(chromium, tmp_path):
    token = new_tokens(tmp_path, ENV, "trader")["trader"]
    with (
        running_server(tmp_path, ENV, flags=["--concurrency", "1"]) as server,
        opened_dashboard(chromium, server.url) as dashboard,
    ):
        page = dashboard.page
        page.goto(f"{server.url}/?from=mail#beta=0.8")
        expect(page).to_have_url(f"{server.url}/sign-in?from=mail#beta=0.8")

        dashboard.field("Access token").fill("mistyped")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("not known")

        dashboard.field("Access token").fill(f" {token} ")
        with page.expect_request(f"{server.url}/?from=mail"):
            dashboard.button("Sign in").click()
        expect(page.locator(".js-plotly-plot .main-svg").first).to_be_visible()
        assert page.evaluate("document.cookie") == ""
        assert [error for error in dashboard.errors if "status of 401" not in error] == []


def test_a_reader_signs_in_opens_a_run_of_the_first_release_and_signs_out(chromium, tmp_path):
    shutil.copyfile(FIRST_FORMAT, tmp_path / "hedgewatt.db")
    add_user = [*HEDGEWATT, "users", "add", "auditor", "--role", "reader", "--data-dir", tmp_path]
    token = subprocess.check_output(add_user, env=clean_environment(), text=True).strip()
    with (
        running_server(tmp_path, ENV, flags=["--no-worker"]) as server,
        opened_dashboard(chromium, server.url) as dashboard,
    ):
        page = dashboard.page
        page.goto(f"{server.url}/#beta=0.75")
        dashboard.field("Access token").fill(token)
        dashboard.button("Sign in").click()
        expect(dashboard.slider("beta")).to_have_value("0.75")
        expect(dashboard.slider("beta")).to_be_disabled()

        dashboard.button("See saved runs").click()
        for side in "AB":
            dashboard.field(f"Compare First bid as {side}").check()
        expect(page.get_by_text("The inputs are the same.")).to_be_visible()
        expect(page.get_by_role("button", name=re.compile("Upload|Save run|Rename|Delete"))).to_have_count(0)

        dashboard.button("Open First bid").click()
        dashboard.settle()
        assert [trace["name"] for trace in dashboard.traces("dispatch")] == ["Base", "Peaker", "Load"]
        assert len(csv_rows(dashboard.download())) == 2 * 24
        expect(page.locator("#assets")).to_be_hidden()
        assert (
            dashboard.figure("worst-case-cvar")
            < dashboard.figure("bad-day")
            < dashboard.figure("expected-profit")
        )
        dashboard.go_to("Data")
        expect(dashboard.field("Max MW, unit 2")).to_have_value("50")
        assert [error for error in dashboard.errors if "status of 403" not in error] == []

        dashboard.button("Sign out").click()
        expect(page).to_have_url(re.compile("/sign-in"))
        assert page.request.get(f"{server.url}/api/cases").status == 401
