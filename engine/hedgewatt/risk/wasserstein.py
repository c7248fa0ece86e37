"""Worst-case CVaR where each sample may move by up to a radius, in standardised prices.

That is the type-infinity Wasserstein set. Every sample then moves straight against the position, so the
measure is the samples' CVaR less the radius times the standard deviation of their revenue.
"""

from collections.abc import Hashable, Sequence

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.risk.portfolio import Portfolio
from hedgewatt.risk.samples import SampleTail, tail_shares
from hedgewatt.risk.term import Tighten
from hedgewatt.solvers.adversaries import Adversary, Ball
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Program, rows_like


class MovedSamples:
    def __init__(self, portfolio: Portfolio, beta: float, radius: float) -> None:
        self.portfolio, self.radius, self._beta = portfolio, radius, beta
        self._tail = SampleTail(portfolio, beta)

    def worst_moves(self, sold_mw: Floats, deadline: Deadline) -> Floats:
        # Every price day is equally harmless when nothing is sold; show the one that would hurt flat sales.
        sold_mw = sold_mw if sold_mw.any() else np.ones(len(sold_mw))
        return self._tail.worst_moves(sold_mw, deadline) + self._shifts(sold_mw[None])[0]

    def of_choice(self, sold_mw: Floats, sure: Floats) -> tuple[float, Floats]:
        """A day's prices move against one option only, so charging each its own shift errs low."""
        samples, shifts = self.portfolio.samples, self._shifts(sold_mw)
        profits = samples @ sold_mw.T + sure + (shifts * sold_mw).sum(axis=1)
        best = profits.max(axis=1)
        shares = tail_shares(best, self._beta)
        return float(shares @ best), shares @ (samples + shifts[profits.argmax(axis=1)])

    @property
    def saddle_form(self) -> Hashable | None:
        return self._tail.saddle_form and (self._tail.saddle_form, self.radius)

    def as_adversaries(self) -> tuple[Sequence[Adversary], Tighten]:
        (tail, tighten), factor = self._tail.as_adversaries(), self.portfolio.moments.factor
        return [*tail, Ball(factor, self.radius)] if self.radius and factor.size else tail, tighten

    def add_to(self, program: Program, sold: Ints, weight: float) -> Tighten:
        factor = self.portfolio.moments.factor
        if self.radius and factor.size:
            # With prices counted in this unit, the deviation is about the size of the sales.
            price_unit = float(np.linalg.norm(factor[:, 0]))
            deviation, rows = program.variables(1), 1 + rows_like(factor[0])
            program.add_cost(deviation, weight * self.radius * price_unit)
            program.in_cones(
                "second-order",
                (1, 1 + len(rows)),
                (0, deviation, 1.0),
                (rows, sold[:, None], factor / price_unit),
            )
        return self._tail.add_to(program, sold, weight)

    def _shifts(self, sold_mw: Floats) -> Floats:
        """For each position of `sold_mw[option, price]`, the move of every sample that hurts it most."""
        factor = self.portfolio.moments.factor
        images = sold_mw @ factor
        lengths = np.maximum(np.linalg.norm(images, axis=1, keepdims=True), 1e-100)
        return -self.radius * (images / lengths) @ factor.T
