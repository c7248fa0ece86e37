"""Quadratic costs from below, by tangents that are added where they are needed."""

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.scheduling.commitment.formulation import Columns, add_rows
from hedgewatt.scheduling.commitment.rules import Rules
from hedgewatt.solvers.program import Program


class Tangents:
    """The outputs at which each unit's `quadratic P^2` has been touched, in each period."""

    def __init__(self, rules: Rules, quadratic: Floats) -> None:
        self._rules, self._quadratic = rules, quadratic
        self.is_curved: Flags = (quadratic > 0) & rules.may_run
        ends_mw = np.array([rules.while_on.low_mw, rules.while_on.high_mw])
        self.touching_mw = np.where(self.is_curved, ends_mw, np.nan)  # [layer, unit, period]

    def extend(self, output_mw: Floats, on: Floats, tolerance: float) -> Floats:
        """Touch the curve wherever an hour's cost is understated by more than `tolerance`; the new layer."""
        level_mw = np.divide(output_mw, on, out=np.zeros_like(output_mw), where=on > 1e-6)
        distance_mw = np.fmin.reduce(abs(self.touching_mw - level_mw), axis=0)
        is_understated = (on > 1e-6) & (on * self._quadratic * distance_mw**2 > tolerance)
        layer = np.where(is_understated, level_mw, np.nan)[None]
        if is_understated.any():
            layers = np.sort(np.concatenate([self.touching_mw, layer]), axis=0)
            self.touching_mw = layers[~np.isnan(layers).all(axis=(1, 2))]
        return layer

    def add_to(self, program: Program, columns: Columns, hourly: Ints, touching_mw: Floats) -> None:
        """Bound the variables `hourly` by these layers. Scaled by `on`, a tangent is zero for a unit off."""
        rules, quadratic = self._rules, self._quadratic
        # Next to a start or a stop the output cannot reach a high tangent, so the curve lies above it.
        at_start = quadratic * np.maximum(touching_mw - rules.start_mw, 0) ** 2
        at_stop = quadratic * np.maximum(touching_mw - rules.stop_mw, 0) ** 2
        add_rows(
            program,
            ~np.isnan(touching_mw),
            0.0,
            (columns.output, 2 * quadratic * touching_mw, 0),
            (columns.on, -quadratic * touching_mw**2, 0),
            (columns.starts, at_start, 0),
            (columns.stops, at_stop - np.minimum(at_start, at_stop) * (rules.up_periods == 1), 1),
            (hourly, -1.0, 0),
        )
