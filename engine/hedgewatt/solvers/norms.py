"""Risk as a weighted sum of norms: smooth, and the quickest form for the barrier method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.solvers.risk import Risk, Tangent

# Keeps the derivatives finite where nothing is sold.
_SHORTEST = 1e-12
_MAX_GRADIENT_STEPS = 100
_PREDICTOR_ACCURACY, _CORRECTOR_ACCURACY = 0.2, 0.05


@dataclass(frozen=True, eq=False)
class Norms:
    """`linear.z[linear_columns]`, plus the sum over blocks of `radius * |block' z[columns]|`."""

    columns: Ints
    blocks: Sequence[Floats]
    radii: Callable[[Floats], Floats]  # of the blocks' lengths
    linear_columns: Ints
    linear: Floats

    @cached_property
    def variances(self) -> Floats:
        return np.array([np.einsum("ij,ij->i", block, block) for block in self.blocks])


class SumOfNorms(Risk):
    """The factors hold a diagonal close to the Hessian's, and conjugate gradients apply the rest."""

    warm_push = 3e-5

    def __init__(self, terms: Sequence[Norms]) -> None:
        self._terms = terms

    def start(self, values: Floats, weight: float, centre: float, is_warm: bool) -> None:
        self.weight = weight

    def tangent(self, values: Floats) -> Tangent:
        gradient, self._diagonal = np.zeros((2, len(values)))
        self._value, self._pieces = 0.0, []
        for term in self._terms:
            images = [values[term.columns] @ block for block in term.blocks]
            lengths = np.sqrt([image @ image for image in images]) + _SHORTEST
            radii, linear = self.weight * term.radii(lengths), self.weight * term.linear
            self._value += float(radii @ lengths + linear @ values[term.linear_columns])
            gradient[term.linear_columns] += linear
            self._diagonal[term.columns] += (radii / lengths) @ term.variances
            for block, image, length, radius in zip(term.blocks, images, lengths, radii, strict=True):
                gradient[term.columns] += block @ (radius / length * image)
                self._pieces.append((term.columns, block, image / length, radius / length))
        return Tangent(gradient, 0.0, self._diagonal)

    def most(self) -> float:
        return self._value

    def linearise(self, solve: Callable[[Floats], Floats], curvature: Floats, height: int) -> None:
        self._solve, self._curvature = solve, curvature

    def direction(self, right: Floats, centre: float | None) -> tuple[Floats, float]:
        answer, size = self._solve(right), len(self._curvature)
        if not self._value:
            return answer, 0.0
        accuracy = _PREDICTOR_ACCURACY if centre is None else _CORRECTOR_ACCURACY
        enough = accuracy**2 * (self._curvature @ answer[:size] ** 2)
        residual = -self._off_diagonal(answer[:size])
        padded = np.zeros(len(right))
        direction, sparse_image, last_error = np.zeros(len(right)), np.zeros(size), np.inf
        for _ in range(_MAX_GRADIENT_STEPS):
            padded[:size] = residual
            correction = self._solve(padded)
            error = float(residual @ correction[:size])
            if error <= enough:
                break
            direction = correction + error / last_error * direction
            sparse_image = residual + error / last_error * sparse_image
            image = sparse_image + self._off_diagonal(direction[:size])
            length = error / (direction[:size] @ image)
            answer += length * direction
            residual, last_error = residual - length * image, error
        return answer, 0.0

    def advance(self, length: float) -> None:
        """Norms have no variables of their own."""

    def _off_diagonal(self, step: Floats) -> Floats:
        """(Hessian - diagonal) @ step, with the radii held still."""
        product = -self._diagonal * step
        for columns, block, direction, curvature in self._pieces:
            image = step[columns] @ block
            product[columns] += block @ (curvature * (image - (image @ direction) * direction))
        return product
