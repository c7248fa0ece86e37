"""From a study to a checked and valued schedule."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from hedgewatt.analysis.evaluation import evaluate
from hedgewatt.analysis.request import Request
from hedgewatt.analysis.result import Result
from hedgewatt.errors import InputError
from hedgewatt.risk.term import Optimum
from hedgewatt.running import Runner
from hedgewatt.scheduling.dispatch import Dispatch
from hedgewatt.scheduling.methods import METHODS
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.uncertainty.study import Study

if TYPE_CHECKING:
    from hedgewatt.scheduling.commitment import Commitment


def solve_request(request: Request, runner: Runner | None = None) -> Result:
    """The result's `seconds` include making the samples."""
    started = time.perf_counter()
    result = solve_study(request.study, request.settings, runner)
    return replace(result, seconds=time.perf_counter() - started)


def solve_study(study: Study, settings: Settings, runner: Runner | None = None) -> Result:
    return next(solve_series(study, [settings], runner))


def solve_series(study: Study, series: Sequence[Settings], runner: Runner | None = None) -> Iterator[Result]:
    """One result for each of the settings. They share their set-up, and each starts from the last."""
    solver = None
    for settings in series:
        started = time.perf_counter()
        if solver is None or solver.problem.segments != settings.segments:
            solver = _Solver(Problem(study, settings.segments), runner or Runner())
        deadline = Deadline(settings.time_limit_s)
        model = METHODS[settings.method](solver.problem, settings)
        yield evaluate(solver.problem, settings, model, solver.optimise(model, settings, deadline), started)


class _Solver:
    def __init__(self, problem: Problem, runner: Runner) -> None:
        self.problem, self._runner = problem, runner

    @cached_property
    def _always_on(self) -> Dispatch:
        return Dispatch(self.problem, self.problem.all_on)

    @cached_property
    def _commitment(self) -> "Commitment":
        # Only a case with committable units should pay for importing HiGHS.
        from hedgewatt.scheduling.commitment import Commitment

        return Commitment(self.problem, self._runner)

    def optimise(self, model: Model, settings: Settings, deadline: Deadline) -> Optimum:
        committable = [unit.name for unit in self.problem.study.case.units if unit.committable]
        if committable and model.own_solver:
            raise InputError(
                f"The {settings.method} method cannot make on/off decisions, and unit {committable[0]!r} is "
                "committable. Use dro, app1 or app2, or set committable to false for every unit.",
                setting="method",
            )
        if model.own_solver:
            return model.own_solver(deadline, self._runner)
        if committable:
            return self._commitment.best(model.terms, settings, deadline)
        return self._always_on.best(model.terms, settings.risk_weight, deadline)
