"""What the commitments of one problem share: the rules, the tangents, the cuts and the last pattern."""

from collections.abc import Sequence
from dataclasses import replace

from hedgewatt.risk.term import Optimum, RiskTerm
from hedgewatt.running import Runner
from hedgewatt.scheduling.commitment.infeasibility import require_least_output_fits
from hedgewatt.scheduling.commitment.master import Master
from hedgewatt.scheduling.commitment.patterns import Patterns, Tried
from hedgewatt.scheduling.commitment.rules import Rules
from hedgewatt.scheduling.commitment.search import Search
from hedgewatt.scheduling.commitment.tangents import Tangents
from hedgewatt.scheduling.dispatch import Dispatch
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings
from hedgewatt.solvers.deadline import Deadline


class Commitment:
    """Maximises expected profit less the weighted shortfall over patterns and outputs."""

    def __init__(self, problem: Problem, runner: Runner) -> None:
        study = problem.study
        self._problem, self._runner = problem, runner
        self._rules = Rules.of(study.case.units, study.horizon.period_hours, study.horizon.periods)
        require_least_output_fits(problem, self._rules)
        self._tangents = Tangents(self._rules, problem.cost.quadratic)
        self._last_master: tuple[Settings, Master] | None = None
        self._last_best: Tried | None = None

    def best(self, terms: Sequence[RiskTerm], settings: Settings, deadline: Deadline) -> Optimum:
        """`terms` must be those that `settings` give. Later calls start from what earlier ones found."""
        if not self._rules.is_free.any():
            return Dispatch(self._problem, self._rules.must_run).best(terms, settings.risk_weight, deadline)
        patterns = Patterns(self._problem, terms, settings.risk_weight, deadline, self._last_best)
        master = self._master(terms, settings)
        optimum = Search(master, patterns, settings, self._runner).run()
        self._last_best = patterns.best
        return optimum

    def _master(self, terms: Sequence[RiskTerm], settings: Settings) -> Master:
        # A cut holds at every risk weight, but under no other risk measure.
        measure = replace(settings, risk_weight=1.0)
        if self._last_master is None or self._last_master[0] != measure:
            self._last_master = measure, Master(self._problem, self._rules, self._tangents, terms)
        return self._last_master[1]
