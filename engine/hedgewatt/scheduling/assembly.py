"""The one place where assets, the network and revenue become a program. Risk terms add to it."""

from dataclasses import dataclass

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.assets.fleet import Fleet, FleetColumns
from hedgewatt.assets.network import Network
from hedgewatt.assets.output import OutputLimits
from hedgewatt.scheduling.problem import Problem
from hedgewatt.solvers.program import Program


@dataclass(frozen=True, eq=False)
class Assembly:
    program: Program
    fleet: FleetColumns
    served: Ints

    @property
    def output(self) -> Ints:
        return self.fleet.output


def feasible_set(
    fleet: Fleet, network: Network, pattern: Flags | None, limits: OutputLimits | None = None
) -> Assembly:
    """Every rule, and no cost. Without a pattern, the open decisions are variables."""
    program = Program()
    columns = fleet.add_rules(program, pattern, limits)
    return Assembly(program, columns, network.add_to(program, columns.output))


def risk_neutral(problem: Problem, pattern: Flags | None, limits: OutputLimits | None = None) -> Assembly:
    """Minimises the negative of expected profit."""
    assembly = feasible_set(problem.fleet, problem.network, pattern, limits)
    add_profit(assembly.program, problem.fleet, assembly.fleet, problem.unit_mean_prices)
    assembly.program.constant -= problem.contract_profit
    return assembly


def add_profit(program: Program, fleet: Fleet, columns: FleetColumns, unit_prices: Floats) -> None:
    fleet.add_costs(program, columns)
    program.add_cost(columns.output, -fleet.horizon.period_hours * unit_prices)
