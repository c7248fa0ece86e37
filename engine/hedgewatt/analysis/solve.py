"""From a study to a checked and valued schedule."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hedgewatt.analysis.evaluation import evaluate
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.result import Result
from hedgewatt.running import Runner
from hedgewatt.scheduling.problem import Problem
from hedgewatt.scheduling.scheduler import Scheduler
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.uncertainty.study import Study


def solve_request(request: Request, runner: Runner | None = None) -> Result:
    """The result's `seconds` include making the samples."""
    started = time.perf_counter()
    result = solve_study(request.study, request.settings, runner)
    return replace(result, seconds=time.perf_counter() - started)


def solve_study(study: Study, settings: Settings, runner: Runner | None = None) -> Result:
    return next(solve_series(study, [settings], runner))


def solve_series(study: Study, series: Sequence[Settings], runner: Runner | None = None) -> Iterator[Result]:
    """One result for each of the settings. They share their set-up, and each starts from the last."""
    scheduler = None
    for settings in series:
        started = time.perf_counter()
        if scheduler is None or scheduler.problem.segments != settings.segments:
            scheduler = Scheduler(Problem(study, settings.segments), runner)
        deadline = Deadline(settings.time_limit_s)
        model = scheduler.model(settings, deadline)
        yield evaluate(
            scheduler.problem, settings, model, scheduler.optimise(model, settings, deadline), started
        )
