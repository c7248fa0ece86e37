"""The best output for a given on/off pattern, under any risk terms."""

from collections.abc import Sequence
from dataclasses import dataclass

from hedgewatt.aliases import Flags, Ints
from hedgewatt.assets.fleet import OutputLimits, add_costs, add_output
from hedgewatt.errors import SolverError
from hedgewatt.risk.term import Optimum, RiskTerm
from hedgewatt.scheduling.infeasibility import require_line_room, require_room
from hedgewatt.scheduling.problem import Problem
from hedgewatt.scheduling.risk_program import RiskProgram
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Program

# Digits past these are the solver's noise.
_MW_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class _Columns:
    output: Ints
    served: Ints


class Dispatch:
    """Maximises expected profit less `weight` times the terms' shortfall. Later calls start warm."""

    def __init__(self, problem: Problem, is_on: Flags) -> None:
        self._problem = problem
        self._limits = OutputLimits.of(problem.study.case.units, problem.study.horizon.period_hours, is_on)
        require_room(problem.study.case, self._limits, problem.network)
        self._programs: dict[int, RiskProgram[_Columns]] = {}

    def best(self, terms: Sequence[RiskTerm], weight: float, deadline: Deadline) -> Optimum:
        study, network, limits = self._problem.study, self._problem.network, self._limits
        while True:
            try:
                solution, columns, is_loose = self._program().solve(
                    terms if weight else (), weight * study.horizon.period_hours, deadline
                )
            except SolverError:
                require_line_room(study.case, limits, network, deadline)
                raise
            output_mw = solution.values[columns.output].round(_MW_DECIMALS)
            output_mw = output_mw.clip(limits.low_mw, limits.high_mw)
            served_mw = network.served_mw(output_mw, columns.served, solution.values)
            if not network.tighten(output_mw, served_mw) and not is_loose:
                return Optimum(
                    output_mw=output_mw, is_on=limits.is_on, served_mw=served_mw, bound=-solution.bound
                )

    def _program(self) -> RiskProgram[_Columns]:
        """The program for the line limits watched so far, whose number only grows."""
        watched = int(self._problem.network.watched.sum())
        if watched not in self._programs:
            self._programs = {watched: RiskProgram(self._build, lambda matrices: self._problem.money_scale)}
        return self._programs[watched]

    def _build(self) -> tuple[Program, _Columns]:
        problem, program = self._problem, Program()
        output = add_output(program, self._limits)
        add_costs(program, output, problem.cost, self._limits)
        program.add_cost(output, -problem.study.horizon.period_hours * problem.unit_mean_prices)
        return program, _Columns(output, problem.network.add_to(program, output))
