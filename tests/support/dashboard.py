"""The dashboard as a user meets it, for the browser tests and the slider benchmark."""

import csv
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from playwright.sync_api import Browser, ConsoleMessage, Locator, Page, expect

from hedgewatt.aliases import Json

PATIENCE_MS = 90_000
# Playwright's own waiting looks ever more seldom, and so ends up to a second late.
_SETTLED = """async (patienceMs) => {
    const unsettled = "#state:not([data-state=current]), .stale, .plot[data-waiting], progress";
    const waiting = () => [...document.querySelectorAll(`${unsettled}, #price-of-safety`)]
        .filter((part) => part.matches(unsettled) || part.textContent === "–")
        .filter((part) => part.checkVisibility({ visibilityProperty: true }));
    const deadline = performance.now() + patienceMs;
    do {
        await new Promise((due) => setTimeout(due, 30));
        if (performance.now() > deadline) throw new Error(`Not settled: ${document.body.innerText}`);
    } while (!document.getElementById("state") || waiting().length);
}"""

expect.set_options(timeout=PATIENCE_MS)


class Dashboard:
    def __init__(self, page: Page, url: str) -> None:
        self.page = page
        self.url = url
        self.errors: list[str] = []
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", self._keep_if_error)
        page.on("pageerror", lambda error: self.errors.append(str(error)))

    def _keep_if_error(self, entry: ConsoleMessage) -> None:
        if entry.type == "error":
            self.errors.append(f"{entry.text} at {entry.location['url']}")

    def forgive(self, status: int, times: int = 1) -> None:
        """Chromium logs every refusal as an error. Expect exactly so many with this status."""
        refusals = [error for error in self.errors if f"status of {status}" in error]
        assert len(refusals) == times, self.errors
        self.errors[:] = [error for error in self.errors if error not in refusals]

    def open(self, **view: object) -> None:
        self.page.goto(f"{self.url}/#{urlencode(view)}" if view else self.url)
        self.settle()

    def settle(self) -> None:
        """Wait until all that is in the open view is drawn for the settings on screen."""
        self.page.evaluate(_SETTLED, PATIENCE_MS)

    def go_to(self, tab: str) -> None:
        self.page.get_by_role("navigation").get_by_role("link", name=tab).click()

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=name, exact=True)

    def field(self, label: str) -> Locator:
        return self.page.get_by_label(label, exact=True).locator("visible=true")

    def slider(self, name: str) -> Locator:
        return self.page.get_by_role("slider", name=name)

    def type(self, label: str, text: str) -> None:
        self.field(label).fill(text)
        self.field(label).blur()

    def upload(self, what: str, *files: Path) -> None:
        """Send files, and wait until the page says that it has read them."""
        with self.page.expect_response(
            lambda response: response.request.method == "POST" and _is_upload(response.url)
        ):
            self.field(f"Upload {what}").set_input_files(files)
        expect(self.page.locator(".banner.good")).to_contain_text("Read ")

    def drop(self, *files: Path) -> None:
        contents = [[path.name, path.read_bytes().decode("latin-1")] for path in files]
        transfer = self.page.evaluate_handle(
            """(files) => {
                const transfer = new DataTransfer();
                for (const [name, text] of files) {
                    const bytes = Uint8Array.from(text, (sign) => sign.charCodeAt(0));
                    transfer.items.add(new File([bytes], name));
                }
                return transfer;
            }""",
            contents,
        )
        self.page.dispatch_event("#views", "dragover", {"dataTransfer": transfer})
        self.page.dispatch_event(".drop-veil:visible", "drop", {"dataTransfer": transfer})

    def figure(self, name: str) -> float:
        """A headline figure, as it is written."""
        return as_number(self.page.locator(f"#{name}").inner_text())

    def traces(self, chart: str) -> list[Json]:
        """What Plotly has drawn."""
        plot = self.page.locator(f"#chart-{chart} .js-plotly-plot:not([data-waiting])")
        return plot.evaluate("(plot) => plot.data")

    def table(self, label: str) -> list[list[str]]:
        table = self.page.get_by_role("table", name=label, exact=True)
        return table.evaluate(
            "(table) => [...table.rows].map((row) => [...row.cells].map((cell) => cell.textContent))"
        )

    def click_point(self, chart: str, trace: int, point: int) -> None:
        drawn = (
            self.page.locator(f"#chart-{chart} .scatterlayer .trace").nth(trace).locator(".point").nth(point)
        )
        drawn.scroll_into_view_if_needed()
        drawn.hover(force=True)
        expect(self.page.locator(f"#chart-{chart} .hovertext")).to_be_visible()
        drawn.click(force=True)

    def download(self, button: str = "Download CSV") -> str:
        with self.page.expect_download() as started:
            self.button(button).click()
        return started.value.path().read_text(encoding="utf-8-sig")

    def save_run(self, name: str) -> None:
        self.button("Save run").click()
        self.field("Name").fill(name)
        self.field("Name").press("Enter")
        expect(self.page.locator(".banner.good")).to_contain_text(f"Saved as {name}")


@contextmanager
def opened_dashboard(browser: Browser, url: str, **context: Any) -> Iterator[Dashboard]:
    with browser.new_context(**{"viewport": {"width": 1440, "height": 900}} | context) as window:
        yield Dashboard(window.new_page(), url)


def _is_upload(url: str) -> bool:
    return url.rpartition("/api/")[2] in ("prices", "cases", "fuels", "availability", "contracts", "drivers")


def as_number(text: str) -> float:
    return float(text.replace(",", "").replace("−", "-"))


def csv_rows(text: str, delimiter: str = ",") -> list[dict[str, str]]:
    return list(csv.DictReader(io.StringIO(text), delimiter=delimiter))
