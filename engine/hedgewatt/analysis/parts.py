"""Rebuild, in another process, the work that `Runner.spread` hands out."""

from collections.abc import Callable

from hedgewatt.analysis.backtest import backtest_work
from hedgewatt.analysis.frontier import frontier_work
from hedgewatt.analysis.request import Request
from hedgewatt.running import Work
from hedgewatt.scheduling.methods.app2_admm import area_work

_BUILDERS: dict[str, Callable[[Request], Work]] = {
    "admm": lambda request: area_work(request.study, request.settings),
    "backtest": backtest_work,
    "frontier": frontier_work,
}


def work_for(kind: str, request: Request) -> Work:
    return _BUILDERS[kind](request)
