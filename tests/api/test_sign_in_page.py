"""The way in, in real Chromium, under the content security policy."""

import pytest
from playwright.sync_api import expect

from tests.support.chromium import HOW_TO_GET_IT, chromium_path, running_chromium

pytestmark = [
    pytest.mark.browser,
    pytest.mark.skipif(not chromium_path(), reason=HOW_TO_GET_IT),
    pytest.mark.parametrize("store", ["sqlite"], indirect=True),
]

PATIENCE_MS = 60_000


def test_a_token_leads_to_the_view_that_was_asked_for(site):
    with running_chromium() as browser:
        page, errors = browser.new_page(), []
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.goto(f"{site.server.url}/?from=mail#beta=0.8")
        expect(page).to_have_url(f"{site.server.url}/sign-in?from=mail#beta=0.8")

        page.get_by_label("Access token").fill("mistyped")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_contain_text("not known", timeout=PATIENCE_MS)

        page.get_by_label("Access token").fill(f" {site.tokens['trader']} ")
        with page.expect_request(f"{site.server.url}/?from=mail", timeout=PATIENCE_MS):
            page.get_by_role("button", name="Sign in").click()
        expect(page.locator(".js-plotly-plot .main-svg").first).to_be_visible(timeout=PATIENCE_MS)
        assert page.evaluate("document.cookie") == ""
    assert [text for text in errors if "401" not in text] == []
