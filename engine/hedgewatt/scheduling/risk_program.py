"""A risk-neutral program plus risk terms, solved by the barrier method or else by Clarabel."""

from collections.abc import Callable, Hashable, Sequence
from typing import Generic, Protocol, TypeVar

from hedgewatt.aliases import Ints
from hedgewatt.risk.term import NormTerm, RiskTerm, Tighten
from hedgewatt.solvers.barrier import Barrier
from hedgewatt.solvers.conic import solve_conic
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.norms import Norms
from hedgewatt.solvers.program import Matrices, Program, Solution


class HasOutput(Protocol):
    @property
    def output(self) -> Ints: ...


Columns = TypeVar("Columns", bound=HasOutput)


class RiskProgram(Generic[Columns]):
    """`build` makes the risk-neutral program, the same each time. Later solves start warm."""

    def __init__(
        self, build: Callable[[], tuple[Program, Columns]], cost_scale: Callable[[Matrices], float]
    ) -> None:
        self._build, self._cost_scale = build, cost_scale
        self._last_barrier: dict[Hashable, tuple[Barrier, Columns, list[tuple[Norms, Tighten]]]] = {}

    def solve(
        self, terms: Sequence[RiskTerm], weight: float, deadline: Deadline
    ) -> tuple[Solution, Columns, bool]:
        """The flag is true where a term left out something that matters, and now holds it."""
        found = self._by_barrier(terms, weight, deadline) or self._by_cones(terms, weight, deadline)
        solution, columns, checks = found
        tightened = [tighten(solution) for tighten in checks]
        return solution, columns, any(tightened)

    def _by_barrier(
        self, terms: Sequence[RiskTerm], weight: float, deadline: Deadline
    ) -> tuple[Solution, Columns, list[Tighten]] | None:
        smooth = [term for term in terms if isinstance(term, NormTerm) and term.norm_form]
        if len(smooth) < len(terms):
            return None
        key = tuple(term.norm_form for term in smooth)
        if key not in self._last_barrier:
            program, columns = self._build()
            forms = [
                term.add_as_norms(program, term.portfolio.add_sold(program, columns.output))
                for term in smooth
            ]
            matrices = program.matrices()
            self._last_barrier = {key: (Barrier(matrices, self._cost_scale(matrices)), columns, forms)}
        barrier, columns, forms = self._last_barrier[key]
        solution = barrier.solve([norms for norms, _ in forms], weight, deadline)
        return (solution, columns, [tighten for _, tighten in forms]) if solution else None

    def _by_cones(
        self, terms: Sequence[RiskTerm], weight: float, deadline: Deadline
    ) -> tuple[Solution, Columns, list[Tighten]]:
        program, columns = self._build()
        checks = [
            term.add_to(program, term.portfolio.add_sold(program, columns.output), weight) for term in terms
        ]
        return solve_conic(program.matrices(), deadline), columns, checks
