"""Find which named row stands in the way of a program that has no solution."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from hedgewatt.aliases import Ints
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.highs import Effort, LinearProgram
from hedgewatt.solvers.program import Block, Program

_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Breach:
    block: Block
    index: tuple[int, ...]  # within the block's array
    amount: float


def largest_breach(
    program: Program, integers: Ints, names: Collection[str] | None, deadline: Deadline
) -> Breach | None:
    """Let the blocks of these names, or of any, be broken as little as possible in all.

    None where that does not help, or where nothing needs to be broken.
    """
    blocks = [block for block in program.blocks if names is None or block.name in names]
    if not blocks:
        return None
    matrices, rows = program.matrices(), np.concatenate([block.rows for block in blocks])
    size, count = program.size, len(rows)
    slacks = sparse.csr_array(
        (np.ones(count), (rows, np.arange(count))), shape=(len(matrices.offsets), count)
    )
    elastic = LinearProgram(
        replace(
            matrices,
            linear=np.r_[np.zeros(size), np.ones(2 * count)],
            low=np.r_[matrices.low, np.zeros(2 * count)],
            high=np.r_[matrices.high, np.full(2 * count, np.inf)],
            rows=sparse.hstack([matrices.rows, slacks, -slacks], format="csr"),
        )
    )
    answer = elastic.solve_integer(integers, None, elastic.blank(), Effort(_TOLERANCE, deadline))
    if not answer.points or answer.is_timed_out:
        return None
    amounts = answer.points[0][size:].reshape(2, count).sum(axis=0)
    if amounts.max() <= _TOLERANCE:
        return None
    row = rows[amounts.argmax()]
    block = next(block for block in blocks if row in block.rows)
    return Breach(block, tuple(np.argwhere(block.where)[row - block.rows[0]].tolist()), float(amounts.max()))
