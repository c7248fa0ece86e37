"""From releasing a slider to redrawn charts, in Chromium on the real stack.

The demo has three units and 24 hours, and the window is 1440 x 900. The clock runs in the page, from the
slider's event to the frame after the one in which the headline and every chart in sight show the new
schedule. Moves take turns on β, δ and the risk weight. The frontier's curve is a job of its own that
follows later; its marker for the present schedule is included. "Beyond the solve" takes off the `seconds`
that the result reports. The last two rows are measured while a year's backtest runs.
"""

import re
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tests.support.chromium import HOW_TO_GET_IT, chromium_path, running_chromium
from tests.support.dashboard import Dashboard, opened_dashboard
from tests.support.stack import running_server

MOVES = 15

Move = tuple[str, float]

_TIMED_MOVE = """async ([id, value]) => {
    const slider = document.getElementById(id);
    const state = document.getElementById("state");
    const drawn = () => JSON.stringify(document.querySelector("#chart-dispatch .plot").data);
    const before = drawn();
    const started = performance.now();
    slider.value = value;
    for (const type of ["input", "change"]) slider.dispatchEvent(new Event(type, { bubbles: true }));
    await null;
    if (state.dataset.state !== "current") {
        await new Promise((done) => new MutationObserver((_, observer) => {
            if (state.dataset.state === "current") done(observer.disconnect());
        }).observe(state, { attributes: true }));
    }
    const waits = (plot) => plot.offsetParent && plot.getBoundingClientRect().top < innerHeight;
    let isLate;
    do {
        await new Promise((done) => requestAnimationFrame(() => {
            isLate = drawn() === before || [...document.querySelectorAll(".plot[data-waiting]")].some(waits);
            setTimeout(done);
        }));
        if (performance.now() - started > 60000) throw new Error("The charts were not redrawn.");
    } while (isLate);
    return performance.now() - started;
}"""


def _moves(offset: int) -> Iterator[Move]:
    firsts = {"beta": 0.7, "delta": 0.25, "risk_weight": 0.11}
    for step in range(offset, offset + MOVES // 3):
        yield from ((slider, round(first + step / 100, 2)) for slider, first in firsts.items())


def _timed(dashboard: Dashboard, move: Move) -> float:
    elapsed_ms: float = dashboard.page.evaluate(_TIMED_MOVE, list(move))
    dashboard.settle()
    return elapsed_ms


def _solve_ms(dashboard: Dashboard) -> float:
    """The result's own `seconds`, as the status line gives it."""
    found = re.search(r"in ([\d.]+) (ms|s)", dashboard.page.locator("#state").inner_text())
    assert found, "The status line gives no time."
    return float(found[1]) * (1 if found[2] == "ms" else 1000)


def _rows(dashboard: Dashboard, offset: int, when: str) -> list[str]:
    """Go to new positions, then back through the same ones."""
    totals, solves, way_back = [], [], []
    for slider, value in _moves(offset):
        way_back.append((slider, float(dashboard.page.locator(f"#{slider}").input_value())))
        totals.append(_timed(dashboard, (slider, value)))
        solves.append(_solve_ms(dashboard))
    seen = [_timed(dashboard, move) for move in reversed(way_back)]
    return [
        _row(f"New position, {when}", totals, solves),
        _row(f"Position seen, {when}", seen, [0.0] * len(seen)),
    ]


def _row(label: str, totals: list[float], solves: list[float]) -> str:
    beyond = [total - solve for total, solve in zip(totals, solves, strict=True)]
    medians = [statistics.median(values) for values in (totals, solves, beyond)]
    cells = " | ".join(f"{value:.0f} ms" for value in medians)
    return f"| {label} | {cells} |"


def _rows_beside_a_backtest(dashboard: Dashboard) -> list[str]:
    # APP1 with a sweep is slow enough to outlast the measurement.
    asked = {"case_id": "demo", "method": "app1", "centre": "forecast", "window": 90, "sweep": True}
    client, backtests = dashboard.page.request, f"{dashboard.url}/api/backtests"
    run = f"{backtests}/{client.post(f'{backtests}?wait=3', data=asked).json()['id']}"
    rows = _rows(dashboard, MOVES, "during a backtest")
    if client.get(run).json()["status"] != "running":
        raise SystemExit("The backtest was not running to the end of the measurement.")
    client.post(f"{run}/cancel")
    return rows


def main() -> None:
    if not chromium_path():
        raise SystemExit(HOW_TO_GET_IT)
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder)) as server,
        running_chromium() as browser,
        opened_dashboard(browser, server.url) as dashboard,
    ):
        dashboard.open()
        rows = _rows(dashboard, 0, "idle") + _rows_beside_a_backtest(dashboard)
    print(f"| Median of {MOVES} moves | To redrawn | Solve | Beyond the solve |")
    print("|---|---|---|---|")
    print("\n".join(rows))


if __name__ == "__main__":
    main()
