"""A desk as a user meets it on the page."""

from playwright.sync_api import expect

NAME = "<b>North</b> & $co$"
WEEKDAYS = ["Saturday 29 Mar 2025", "Sunday 30 Mar 2025", "Monday 31 Mar 2025", "Tuesday 1 Apr 2025"]


def await_day(dashboard, weekday):
    expect(dashboard.page.locator(".status h2")).to_contain_text(weekday)
    expect(dashboard.page.locator("#state")).to_have_attribute("data-state", "current")


def come_back(dashboard, desk_name):
    """Open the bare address, and expect this desk."""
    dashboard.page.goto("about:blank")
    dashboard.page.goto(dashboard.url)
    expect(dashboard.field("Desk").locator(":checked")).to_have_text(desk_name)


def submitted(dashboard, second_thought=None):
    """The file's bytes. `second_thought` is the reason for which the page is to ask first."""
    with dashboard.page.expect_download() as started:
        dashboard.button("Submit and download").click()
        if second_thought:
            expect(dashboard.page.get_by_role("dialog")).to_contain_text(second_thought)
            dashboard.button("Submit").click()
    expect(dashboard.page.locator(".banner.good")).to_contain_text("is recorded")
    return started.value.path().read_bytes()


def give_name(dashboard, button, name):
    dashboard.button(button).click()
    dashboard.field("Name").fill(name)
    dashboard.field("Name").press("Enter")


def save_as_desk(dashboard, button, name):
    give_name(dashboard, button, name)
    expect(dashboard.page.locator(".banner.good")).to_contain_text(f"{name} is a desk now")
