"""The best output for a given on/off pattern, under any risk terms."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Flags, Ints
from hedgewatt.errors import SolverError
from hedgewatt.models.barrier import Barrier
from hedgewatt.models.conic import solve_conic
from hedgewatt.models.deadline import Deadline
from hedgewatt.models.fleet import OutputLimits, add_costs, add_output
from hedgewatt.models.infeasibility import require_line_room, require_room
from hedgewatt.models.norms import Norms
from hedgewatt.models.portfolio import Portfolio
from hedgewatt.models.problem import Problem
from hedgewatt.models.program import Program, Solution
from hedgewatt.models.risk import NormTerm, Optimum, RiskTerm, Tighten

# Digits past these are the solver's noise.
_MW_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class _Columns:
    output: Ints
    served: Ints
    sold: list[Ints]


class Dispatch:
    """Maximises expected profit less `weight` times the terms' shortfall. Later calls start warm."""

    def __init__(self, problem: Problem, is_on: Flags) -> None:
        self._problem = problem
        self._limits = OutputLimits.of(problem.study.case.units, problem.study.horizon.period_hours, is_on)
        require_room(problem.study.case, self._limits, problem.network)
        self._last_barrier: dict[Hashable, tuple[Barrier, _Columns, list[tuple[Norms, Tighten]]]] = {}

    def best(self, terms: Sequence[RiskTerm], weight: float, deadline: Deadline) -> Optimum:
        network, limits = self._problem.network, self._limits
        terms = terms if weight else ()
        weight *= self._problem.study.horizon.period_hours
        while True:
            solution, columns, checks = self._solve_by_barrier(
                terms, weight, deadline
            ) or self._solve_by_cones(terms, weight, deadline)
            output_mw = (
                solution.values[columns.output].round(_MW_DECIMALS).clip(limits.low_mw, limits.high_mw)
            )
            served_mw = network.served_mw(output_mw, columns.served, solution.values)
            tightened = [network.tighten(output_mw, served_mw), *(tighten(solution) for tighten in checks)]
            if not any(tightened):
                return Optimum(
                    output_mw=output_mw, is_on=limits.is_on, served_mw=served_mw, bound=-solution.bound
                )

    def _neutral_program(self, portfolios: Sequence[Portfolio]) -> tuple[Program, _Columns]:
        problem, program = self._problem, Program()
        output = add_output(program, self._limits)
        add_costs(program, output, problem.cost, self._limits)
        program.add_cost(output, -problem.study.horizon.period_hours * problem.unit_mean_prices)
        served = problem.network.add_to(program, output)
        return program, _Columns(
            output, served, [portfolio.add_sold(program, output) for portfolio in portfolios]
        )

    def _solve_by_barrier(
        self, terms: Sequence[RiskTerm], weight: float, deadline: Deadline
    ) -> tuple[Solution, _Columns, list[Tighten]] | None:
        smooth = [term for term in terms if isinstance(term, NormTerm) and term.norm_form]
        if len(smooth) < len(terms):
            return None
        key = (np.count_nonzero(self._problem.network.watched), *(term.norm_form for term in smooth))
        if key not in self._last_barrier:
            program, columns = self._neutral_program([term.portfolio for term in smooth])
            forms = [
                term.add_as_norms(program, sold) for term, sold in zip(smooth, columns.sold, strict=True)
            ]
            self._last_barrier = {
                key: (Barrier(program.matrices(), self._problem.money_scale), columns, forms)
            }
        barrier, columns, forms = self._last_barrier[key]
        solution = barrier.solve([norms for norms, _ in forms], weight, deadline)
        return (solution, columns, [tighten for _, tighten in forms]) if solution else None

    def _solve_by_cones(
        self, terms: Sequence[RiskTerm], weight: float, deadline: Deadline
    ) -> tuple[Solution, _Columns, list[Tighten]]:
        program, columns = self._neutral_program([term.portfolio for term in terms])
        checks = [term.add_to(program, sold, weight) for term, sold in zip(terms, columns.sold, strict=True)]
        try:
            return solve_conic(program.matrices(), deadline), columns, checks
        except SolverError:
            require_line_room(self._problem.study.case, self._limits, self._problem.network, deadline)
            raise
