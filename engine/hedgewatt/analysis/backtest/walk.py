"""Cutting a backtest into parts, and gathering each strategy's days."""

import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import partial

from hedgewatt.aliases import Json
from hedgewatt.analysis.backtest.days import backtest_work
from hedgewatt.analysis.backtest.state import State, carries_state
from hedgewatt.analysis.backtest.strategies import Strategy
from hedgewatt.analysis.request import Request
from hedgewatt.running import Runner

_PART_S = 0.5


@dataclass
class Track:
    """One strategy's way through the days."""

    outcomes: list[Json] = field(default_factory=list)  # a day's profit, promise and notices
    state: State | None = None
    refusal: str | None = None  # why its method cannot take this case


def walk(
    request: Request, dates: Sequence[str], strategies: Sequence[Strategy], runner: Runner
) -> dict[Strategy, Track]:
    """How the days are cut into parts changes no figure."""
    tracks = {strategy: Track() for strategy in strategies}
    _report(runner, 0, len(dates))
    (_walk_in_order if carries_state(request.case) else _walk_at_once)(request, dates, tracks, runner)
    return tracks


def _walk_at_once(
    request: Request, dates: Sequence[str], tracks: dict[Strategy, Track], runner: Runner
) -> None:
    strategies = [asdict(strategy) for strategy in tracks]
    parts = [{"date": date, "strategies": strategies} for date in dates]
    for day in runner.spread(
        "backtest", backtest_work(request), parts, lambda done: _report(runner, done, len(dates))
    ):
        for track, outcome in zip(tracks.values(), day["outcomes"], strict=True):
            track.outcomes.append(outcome)


def _walk_in_order(
    request: Request, dates: Sequence[str], tracks: dict[Strategy, Track], runner: Runner
) -> None:
    """A day needs the day before, so only the strategies run side by side, a few days at a time."""

    def report(before: int, days_a_part: float, parts_done: int) -> None:
        _report(runner, before + days_a_part * parts_done, len(dates))

    work, done, stride = backtest_work(request), 0, 1
    while some_dates := list(dates[done : done + stride]):
        live = {strategy: track for strategy, track in tracks.items() if not track.refusal}
        parts = [
            {"dates": some_dates, "strategy": asdict(strategy), "state": track.state}
            for strategy, track in live.items()
        ]
        started = time.perf_counter()
        answers = runner.spread("backtest", work, parts, partial(report, done, len(some_dates) / len(parts)))
        for track, answer in zip(live.values(), answers, strict=True):
            track.outcomes += answer.get("outcomes", [])
            track.state, track.refusal = answer.get("state"), answer.get("refusal")
        done += len(some_dates)
        part_s = (time.perf_counter() - started) * min(runner.width, len(parts)) / len(parts)
        stride = max(1, min(2 * stride, int(stride * _PART_S / part_s)))


def _report(runner: Runner, days_done: float, days: int) -> None:
    runner.report(min(days_done / days, 1.0), f"{int(days_done + 1e-9)} of {days} days")
