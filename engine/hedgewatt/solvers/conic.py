"""Solve a program with Clarabel."""

import math
from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from hedgewatt.aliases import Floats
from hedgewatt.errors import SolverError
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Cone, Matrices, Solution

_TOLERANCE_NAMES = ("tol_gap_abs", "tol_gap_rel", "tol_feas")
# Clarabel stops with "AlmostSolved" where it stalls. That counts within this factor of the tolerance.
_STALL_FACTOR = 10
_REFINED = {"iterative_refinement_reltol": 1e-15, "iterative_refinement_abstol": 1e-15}
# Tolerances and settings, tried in turn; the first nearly always does without semidefinite cones.
# On a degenerate program Clarabel passes through accurate iterates and then breaks down, so later
# attempts stop it sooner. Whichever succeeds, the schedule's gap is measured afterwards.
_ATTEMPTS: tuple[tuple[float, dict[str, Any]], ...] = (
    (1e-9, {"iterative_refinement_enable": False}),
    (1e-9, _REFINED | {"static_regularization_constant": 1e-7}),
    (1e-8, _REFINED | {"static_regularization_constant": 1e-7, "max_step_fraction": 0.9}),
    (1e-8, _REFINED | {"equilibrate_enable": False}),
    (1e-7, _REFINED | {"max_step_fraction": 0.8}),
)


def solve_conic(matrices: Matrices, deadline: Deadline) -> Solution:
    extended = matrices.with_bounds_as_rows()
    # Clarabel balances the rows, but leaves the sizes of the variables and of the cost to its caller.
    size = _typical(np.concatenate([matrices.low, matrices.high]))
    cost = size * _typical(matrices.linear)
    data = (
        _diagonal(2 * matrices.quadratic * size**2 / cost),
        matrices.linear * size / cost,
        extended.rows.tocsc(),
        extended.offsets / size,
        [_cone(*cone) for cone in extended.cones],
    )
    is_delicate = any(cone == "semidefinite" for cone, _ in matrices.cones)
    for tolerance, changes in _ATTEMPTS[1:] if is_delicate else _ATTEMPTS:
        found = clarabel.DefaultSolver(*data, _settings(tolerance, changes, deadline.remaining_s())).solve()
        status = str(found.status)
        if status in ("Solved", "AlmostSolved"):
            values = np.clip(size * np.array(found.x), matrices.low, matrices.high)
            duals = np.array(found.z) * cost / size
            return Solution(values, duals, matrices.constant + cost * found.obj_val_dual)
    deadline.remaining_s()
    if status.endswith("PrimalInfeasible"):
        raise SolverError("The solver found that no schedule obeys every limit.")
    raise SolverError(
        f"The solver stopped without an accurate answer ({status}). "
        "Look for figures of very different sizes in the units and prices, such as a misplaced decimal mark."
    )


def _typical(values: Floats) -> float:
    sizes = abs(values[np.isfinite(values) & (values != 0)])
    return float(sizes.mean()) if sizes.size else 1.0


def _diagonal(values: Floats) -> sparse.csc_array:
    positions = np.arange(len(values) + 1)
    return sparse.csc_array((values, positions[:-1], positions), shape=(len(values), len(values)))


def _cone(cone: Cone, height: int) -> Any:
    if cone == "semidefinite":
        return clarabel.PSDTriangleConeT(math.isqrt(2 * height))
    kinds = {
        "zero": clarabel.ZeroConeT,
        "nonnegative": clarabel.NonnegativeConeT,
        "second-order": clarabel.SecondOrderConeT,
    }
    return kinds[cone](height)


def _settings(tolerance: float, changes: dict[str, Any], time_limit_s: float) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.time_limit = time_limit_s
    settings.direct_solve_method = "qdldl"
    for name in _TOLERANCE_NAMES:
        setattr(settings, name, tolerance)
        setattr(settings, f"reduced_{name}", _STALL_FACTOR * tolerance)
    for name, value in changes.items():
        setattr(settings, name, value)
    return settings
