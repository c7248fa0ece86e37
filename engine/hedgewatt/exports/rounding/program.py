"""The nearest schedule in whole steps, as an integer program."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from hedgewatt.aliases import Floats
from hedgewatt.analysis.checker.grid import grid_of
from hedgewatt.errors import InputError
from hedgewatt.exports.rounding.lattice import Lattice, steps_within
from hedgewatt.inputs.case import Case, Load

# Whether the total change is the least possible matters little, so the search stops early.
_SEARCH = {"mip_rel_gap": 0.2, "node_limit": 2000, "time_limit": 60}
_INFEASIBLE = 2

# Rows over the steps, rows over the network's own variables, and their lower and upper limits.
_Rows = tuple[sparse.sparray, sparse.sparray | None, Floats, Floats]


def repair(
    case: Case, lattice: Lattice, steps: Floats, periods: list[int], target: Floats, precision_mw: float
) -> Floats:
    """Mend the periods in which `steps` overload something: one by one, or failing that the whole day."""
    steps = steps.copy()
    try:
        for period in periods:
            alone = replace(case, load=case.load and Load(case.load.buses, case.load.mw[[period]]))
            room = lattice.between(steps, period)
            steps[:, [period]] = _nearest_steps(alone, room, target[:, [period]], precision_mw)
    except InputError:
        return _nearest_steps(case, lattice, target, precision_mw)
    return steps


def _nearest_steps(case: Case, lattice: Lattice, target: Floats, precision_mw: float) -> Floats:
    """Steps [unit, period] near `target` that obey limits, ramps, the load and the network."""
    nearest = np.clip(np.rint(target), lattice.lowest, lattice.highest)
    start, count = nearest.ravel(), nearest.size
    groups = [_ramp_rows(lattice), *(_network_rows if case.lines else _load_rows)(case, precision_mw)]
    matrix = sparse.block_array(
        [[rows, -rows] + ([extra] if case.lines else []) for rows, extra, _, _ in groups], format="csc"
    )
    lower = np.concatenate([low - rows @ start for rows, _, low, _ in groups])
    upper = np.concatenate([high - rows @ start for rows, _, _, high in groups])
    # Variables: steps up, steps down, then the angles. A step towards the target is the cheaper one.
    lean = np.clip((target - nearest).ravel(), -0.49, 0.49)
    free = np.full(matrix.shape[1] - 2 * count, np.inf)
    room = np.r_[lattice.highest.ravel() - start, start - lattice.lowest.ravel()]
    answer = milp(
        np.r_[1 - 2 * lean, 1 + 2 * lean, np.zeros_like(free)],
        integrality=np.r_[np.ones(2 * count), np.zeros_like(free)],
        bounds=Bounds(np.r_[np.zeros(2 * count), -free], np.r_[room, free]),
        constraints=LinearConstraint(matrix, lower, upper),
        options=dict(_SEARCH),
    )
    if answer.x is None:
        outcome = "obeys" if answer.status == _INFEASIBLE else "was found that obeys"
        raise InputError(
            f"No schedule in multiples of {precision_mw:g} MW {outcome} the units' limits together with "
            f"the load{' and the lines' if case.lines else ''}. Choose a finer precision.",
            setting="precision_mw",
        )
    up, down = np.rint(answer.x[: 2 * count]).reshape(2, *nearest.shape)
    return np.asarray(nearest + up - down)


def _ramp_rows(lattice: Lattice) -> _Rows:
    units, periods = lattice.rise.shape
    identity = sparse.eye_array(periods, format="csr")
    rows = sparse.kron(sparse.eye_array(units), identity[1:] - identity[:-1])
    return rows, None, -lattice.fall[:, 1:].ravel(), lattice.rise[:, 1:].ravel()


def _load_rows(case: Case, precision_mw: float) -> list[_Rows]:
    if case.load is None:
        return []
    most = steps_within(case.load.mw.sum(axis=1), precision_mw)
    rows = sparse.kron(np.ones((1, len(case.units))), sparse.eye_array(len(most)))
    return [(rows, None, np.full_like(most, -np.inf), most)]


def _network_rows(case: Case, precision_mw: float) -> list[_Rows]:
    assert case.load is not None  # the reader refuses lines without a load
    grid, periods = grid_of(case), len(case.load.mw)
    units_at_bus = sparse.csr_array(grid.at_buses([unit.bus for unit in case.units], np.eye(len(case.units))))
    load_mw = grid.at_buses(list(case.load.buses), case.load.mw.T)
    limited = np.isfinite(grid.limit_mw)
    limit = np.repeat(grid.limit_mw[limited], periods) / precision_mw
    island_load = steps_within(grid.islands @ load_mw, precision_mw).ravel()

    def each_period(rows: sparse.sparray) -> sparse.sparray:
        return sparse.kron(rows, sparse.eye_array(periods))

    no_steps = sparse.csr_array((len(limit), len(case.units) * periods))
    outflow = each_period(grid.outflow_of_angle)
    return [
        (each_period(units_at_bus), -outflow, np.zeros(load_mw.size), load_mw.ravel() / precision_mw),
        (no_steps, each_period(grid.flow_of_angle[limited]), -limit, limit),
        # The buses' rows imply this one, but with a whole-number limit it spares most of the search.
        (each_period(grid.islands @ units_at_bus), None, np.zeros_like(island_load), island_load),
    ]
