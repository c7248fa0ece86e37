"""The search: the master proposes a pattern and a bound, and the exact dispatch values the pattern."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from hedgewatt.aliases import Flags, Floats
from hedgewatt.errors import InfeasibleError
from hedgewatt.models.commitment.infeasibility import explain_overload, require_least_output_fits
from hedgewatt.models.commitment.master import Master
from hedgewatt.models.commitment.rules import Rules
from hedgewatt.models.commitment.tangents import Tangents
from hedgewatt.models.deadline import Deadline, TimeLimitError
from hedgewatt.models.dispatch import Dispatch
from hedgewatt.models.problem import Problem
from hedgewatt.models.risk import Optimum, RiskTerm
from hedgewatt.notices import Notice
from hedgewatt.running import Runner
from hedgewatt.settings import Settings

_EXACT_GAP = 5e-7
_SMALL_DECISIONS = 48


class Commitment:
    def __init__(self, problem: Problem, runner: Runner) -> None:
        self.problem, self.runner = problem, runner
        horizon = problem.study.horizon
        self.rules = Rules.of(problem.study.case.units, horizon.period_hours, horizon.periods)
        require_least_output_fits(problem, self.rules)
        self.tangents = Tangents(self.rules, problem.cost.quadratic)

    def best(self, terms: Sequence[RiskTerm], settings: Settings, deadline: Deadline) -> Optimum:
        if not self.rules.is_free.any():
            return Dispatch(self.problem, self.rules.must_run).best(terms, settings.risk_weight, deadline)
        terms = terms if settings.risk_weight else ()
        master = Master(self.problem, self.rules, self.tangents, [term.portfolio for term in terms])
        return _Search(self, master, terms, settings, deadline).run()


class _Search:
    def __init__(
        self,
        parent: Commitment,
        master: Master,
        terms: Sequence[RiskTerm],
        settings: Settings,
        deadline: Deadline,
    ) -> None:
        self.problem, self.rules, self.runner = parent.problem, parent.rules, parent.runner
        self.master, self.terms, self.settings, self.deadline = master, terms, settings, deadline
        self.best: Optimum | None = None
        self.value, self.bound = -math.inf, math.inf
        self.tried: dict[bytes, float] = {}
        self.excluded: list[Flags] = []
        is_small = self.rules.is_free.sum() <= _SMALL_DECISIONS
        self.goal = _EXACT_GAP if is_small else max(settings.commitment_gap, _EXACT_GAP)

    @property
    def gap(self) -> float:
        return self.problem.relative_gap(self.value, self.bound) if self.best else math.inf

    @property
    def allowance(self) -> float:
        return self.goal * max(abs(self.value) if self.best else 0, self.problem.money_scale)

    def run(self) -> Optimum:
        with suppress(TimeLimitError):
            self._search()
        if self.best is None:
            raise TimeLimitError(
                "The solver reached its time limit without a schedule. Raise the time limit."
            )
        wanted = max(self.settings.commitment_gap, 1e-6)
        if self.gap <= wanted:
            return replace(self.best, bound=self.bound, allowed_gap=wanted + 1e-8)
        message = f"The search stopped at its time limit, within {self.gap:.2%} of the best possible."
        notices = (Notice("time_limit", message),)
        return replace(self.best, bound=self.bound, allowed_gap=self.gap + 1e-8, notices=notices)

    def _search(self) -> None:
        weight, rounds = self.settings.risk_weight, 0
        self._cut(self.rules.while_on.high_mw, self.rules.may_run * 1.0)
        while self.gap > self.goal:
            rounds += 1
            if rounds <= 6:
                verdict = self.master.solve_relaxed(weight, self.deadline)
            else:
                start = self.best.is_on if self.best else None
                verdict = self.master.solve(weight, start, self.excluded, self.allowance / 2, self.deadline)
            bound = max([verdict.bound, *(self.tried[is_on.tobytes()] for is_on in self.excluded)])
            if bound == -math.inf:
                explain_overload(self.problem, self.rules, self.deadline)
            self.bound = min(self.bound, bound)
            if verdict.proposal and self.gap > self.goal:
                if verdict.proposal.is_on.tobytes() not in self.tried:
                    self._try(verdict.proposal.is_on)
                elif rounds > 6:
                    self.excluded.append(verdict.proposal.is_on)
                self._cut(verdict.proposal.output_mw, verdict.proposal.on)
            self.runner.report(rounds / (rounds + 3), f"Round {rounds}: gap {self.gap:.3%}")
            if verdict.is_timed_out:
                return

    def _try(self, is_on: Flags) -> None:
        weight = self.settings.risk_weight
        try:
            found = Dispatch(self.problem, is_on).best(self.terms, weight, self.deadline)
        except InfeasibleError:
            self.tried[is_on.tobytes()] = -math.inf
            return
        self.tried[is_on.tobytes()] = found.bound
        value = self.problem.objective(self.terms, weight, found.output_mw, is_on, self.deadline)
        if value > self.value:
            self.best, self.value = found, value
        self._cut(found.output_mw, is_on * 1.0)

    def _cut(self, output_mw: Floats, on: Floats) -> None:
        self.master.add_tangents(output_mw, on, self.allowance / 10)
        self.master.add_cut(
            [term.worst_moves(term.portfolio.sold_mw(output_mw), self.deadline) for term in self.terms]
        )
