"""From a study to a checked and valued schedule."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from hedgewatt.analysis.evaluation import evaluate, evaluate_offer
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.result import Result
from hedgewatt.bids.bid import Bidder
from hedgewatt.bids.forms import BIDDERS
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
    scheduler, bidders = None, dict[str, Bidder]()
    for settings in series:
        started, deadline = time.perf_counter(), Deadline(settings.time_limit_s)
        if scheduler is None or scheduler.problem.segments != settings.segments:
            scheduler, bidders = Scheduler(Problem(study, settings.segments), runner), {}
        problem, model = scheduler.problem, scheduler.model(settings, deadline)
        if settings.bid == "schedule":
            yield evaluate(problem, settings, model, scheduler.optimise(model, settings, deadline), started)
        else:
            bidder = bidders[settings.bid] = bidders.get(settings.bid) or BIDDERS[settings.bid](scheduler)
            yield evaluate_offer(problem, settings, model, bidder.offer(model, settings, deadline), started)
