"""Risk as a weighted sum of norms: the form that the barrier method takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hedgewatt.aliases import Floats, Ints

# Keeps the derivatives finite where nothing is sold.
_SHORTEST = 1e-12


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


class Expansion:
    """The value, gradient and Hessian of several `Norms` at one point."""

    def __init__(self, terms: Sequence[Norms], weight: float, point: Floats) -> None:
        self.value = 0.0
        self.gradient = np.zeros(len(point))
        self.diagonal = np.zeros(len(point))  # close to the Hessian's
        self._pieces = []
        for term in terms:
            images = [point[term.columns] @ block for block in term.blocks]
            lengths = np.sqrt([image @ image for image in images]) + _SHORTEST
            radii = weight * term.radii(lengths)
            self.value += float(radii @ lengths + weight * term.linear @ point[term.linear_columns])
            self.gradient[term.linear_columns] += weight * term.linear
            self.diagonal[term.columns] += (radii / lengths) @ term.variances
            for block, image, length, radius in zip(term.blocks, images, lengths, radii, strict=True):
                self.gradient[term.columns] += block @ (radius / length * image)
                self._pieces.append((term.columns, block, image / length, radius / length))

    def off_diagonal(self, step: Floats) -> Floats:
        """(Hessian - diagonal) @ step, with the radii held still."""
        product = -self.diagonal * step
        for columns, block, direction, curvature in self._pieces:
            image = step[columns] @ block
            product[columns] += block @ (curvature * (image - (image @ direction) * direction))
        return product
