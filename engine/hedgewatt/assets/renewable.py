"""Wind and sun: any output up to what is available, which is taken as certain."""

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.assets.asset import Assets, Operation
from hedgewatt.assets.output import OutputLimits, column
from hedgewatt.solvers.program import Program


class Renewables(Assets):
    def limits(self, pattern: Flags | None) -> OutputLimits:
        limits = OutputLimits.ramped(
            self.units, self.hours, np.maximum(self.must_make_mw, 0), self.capacity_mw
        )
        return limits.starting_from(column(self.units, "initial_mw")[:, 0])

    def add_costs(self, program: Program, operation: Operation) -> None:
        program.minimise(self.hours * column(self.units, "cost_linear") * operation.output)

    def cost(self, output_mw: Floats, is_on: Flags) -> float:
        return self.hours * float((column(self.units, "cost_linear") * output_mw).sum())

    def hourly_cost(self, row: int, output_mw: Floats) -> Floats:
        return self.units[row].cost_linear * output_mw
