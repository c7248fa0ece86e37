"""The shortfall as cones, for a program that minimises it."""

import math

import numpy as np

from hedgewatt.aliases import Ints
from hedgewatt.risk.moments.relaxation import Sales
from hedgewatt.risk.moments.tail_set import TailSet, TwoPoints
from hedgewatt.solvers.program import Program, Solution, Term, rows_like

_ROOT2 = math.sqrt(2)


class TailCones:
    """Adds `weight` times the shortfall. The multipliers of its image rows are the worst distribution."""

    def __init__(
        self, program: Program, tails: TailSet, sales: Sales, weight: float, exact_rest: bool
    ) -> None:
        self._program, self._tails, self._sales = program, tails, sales
        self._moments = tails.ambiguity.moments
        # With prices counted in this unit, every variable is about the size of the sales.
        self._price_unit = float(np.linalg.norm(self._moments.factor[:, :1])) or 1.0
        self._weight = weight * self._price_unit
        self._images = [self._add_image(is_tail=True)]
        tail_image = self._images[0][0]
        if exact_rest:
            self._images.append(self._add_image(is_tail=False))
            self._add_nuclear_norms(tail_image, self._images[1][0])
        elif tails.blocks == 1:
            self._add_norm(tail_image, tails.ambiguity.tail_radius(tails.beta))
        else:
            self._add_block_norms(tail_image)

    def worst(self, solution: Solution) -> TwoPoints:
        points = [-solution.duals[rows] / self._weight for _, rows in self._images]
        images = [solution.values[image] for image, _ in self._images]
        moment_part = -self._price_unit * sum(float(xi @ y) for xi, y in zip(points, images, strict=True))
        rest = points[1] if len(points) > 1 else self._tails.nearest_rest(points[0])
        return TwoPoints(points[0], rest, moment_part)

    def _add_image(self, is_tail: bool) -> tuple[Ints, Ints]:
        """Variables y = L'v, and the cost S(v - x) for the tail point or S(v) for the other."""
        program, sales, moments = self._program, self._sales, self._moments
        count = len(sales.watched_columns)
        hedged, box_cost = program.variables(2, count)
        program.add_cost(box_cost, self._weight)
        rows = rows_like(hedged)
        for end in (moments.rise[sales.watched], -moments.fall[sales.watched]):
            end = end / self._price_unit
            sold = [(rows, sales.watched_columns, -end)] if is_tail else []
            program.at_most(np.zeros(count), (rows, hedged, end), (rows, box_cost, -1.0), *sold)
        image = program.variables(moments.rank)
        rows = rows_like(image)
        loadings = moments.factor[sales.watched] / self._price_unit
        terms: list[Term] = [(rows, image, -1.0), (rows, hedged[:, None], loadings)]
        others = (
            [(rows, sales.other_columns[:, None], sales.other_loadings / self._price_unit)] if is_tail else []
        )
        return image, program.equal(np.zeros(moments.rank), *terms, *others)

    def _add_norm(self, vector: Ints, price: float) -> Ints:
        """A variable that bounds the vector's length, and costs `price`."""
        length = self._program.variables(1)
        self._program.add_cost(length, self._weight * price)
        members = np.concatenate([length, vector])
        self._program.in_cones("second-order", (1, len(members)), (rows_like(members), members, 1.0))
        return length

    def _add_mean_multipliers(self, count: int) -> Ints:
        multipliers = self._program.variables(count)
        if self._tails.ambiguity.gamma1:
            self._add_norm(multipliers, math.sqrt(self._tails.ambiguity.gamma1))
        return multipliers

    def _add_block_norms(self, image: Ints) -> None:
        """With the rest point free of the box, only the length of each block's image matters."""
        program, tails, count = self._program, self._tails, self._tails.blocks
        root_tail, root_rest = math.sqrt(1 - tails.beta), math.sqrt(tails.beta)
        lengths = np.concatenate(
            [self._add_norm(image[tails.block_of_direction == b], 0) for b in range(count)]
        )
        means, spreads = self._add_mean_multipliers(count), program.variables(count)
        program.add_cost(spreads, self._weight * math.sqrt(tails.ambiguity.gamma2))
        first = 3 * np.arange(count)
        program.in_cones(
            "second-order",
            (count, 3),
            (first, spreads, 1.0),
            (first + 1, lengths, 1 / root_tail),
            (first + 1, means, -root_tail),
            (first + 2, means, root_rest),
        )

    def _add_nuclear_norms(self, tail_image: Ints, rest_image: Ints) -> None:
        """Each block's nuclear norm, by a 3 x 3 cone [[Z, y'], [y, s]] for each direction."""
        program, tails, rank = self._program, self._tails, len(tail_image)
        root_tail, root_rest = math.sqrt(1 - tails.beta), math.sqrt(tails.beta)
        means, corners = self._add_mean_multipliers(rank), program.variables(rank)
        shared = program.variables(tails.blocks, 3)  # Z11, Z12, Z22
        half = self._weight * math.sqrt(tails.ambiguity.gamma2) / 2
        program.add_cost(shared, [half, 0, half])
        program.add_cost(corners, half)
        first = 6 * np.arange(rank)
        program.in_cones(
            "semidefinite",
            (rank, 6),
            (first[:, None] + np.arange(3), shared[tails.block_of_direction], [1, _ROOT2, 1]),
            (first + 3, tail_image, _ROOT2 / root_tail),
            (first + 3, means, _ROOT2 * root_tail),
            (first + 4, rest_image, _ROOT2 / root_rest),
            (first + 4, means, _ROOT2 * root_rest),
            (first + 5, corners, 1.0),
        )
