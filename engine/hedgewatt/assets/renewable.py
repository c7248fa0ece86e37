"""Wind and sun: any output up to what is available, which is taken as certain."""

import numpy as np

from hedgewatt.aliases import Flags
from hedgewatt.assets.asset import Assets
from hedgewatt.assets.output import OutputLimits, column
from hedgewatt.assets.running_cost import CostCurve
from hedgewatt.inputs.case import Unit


class Renewables(Assets):
    def limits(self, pattern: Flags | None) -> OutputLimits:
        limits = OutputLimits.ramped(
            self.units, self.hours, np.maximum(self.must_make_mw, 0), self.capacity_mw
        )
        return limits.starting_from(column(self.units, "initial_mw")[:, 0])

    def cost_curve(self, unit: Unit) -> CostCurve:
        return CostCurve([(0.0, unit.cost_linear)])
