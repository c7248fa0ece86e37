"""A case's buses, islands and DC power flows."""

from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import SuperLU, splu

from hedgewatt.aliases import Floats, Ints
from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Case, Line


class Grid:
    """The network of a case that has lines, with buses in the order of `Case.buses`."""

    def __init__(self, case: Case, periods: int) -> None:
        self.buses = case.buses
        index = {bus: position for position, bus in enumerate(self.buses)}
        self.bus_of_unit = np.array([index[str(unit.bus)] for unit in case.units], int)
        self.limit_mw = np.array([line.limit_mw for line in case.lines], float)
        self.load_mw = np.zeros((len(index), periods))
        if case.load:
            self.load_mw[[index[bus] for bus in case.load.buses]] = case.load.mw.T
        self.line_ends, self.susceptance, self.island_of_bus, self._factors = _factorised(
            case.lines, self.buses
        )
        self.references = np.unique(self.island_of_bus, return_index=True)[1]
        self.islands = len(self.references)

    def flows_mw(self, injection_mw: Floats) -> Floats:
        """`flow[line, period]` for an `injection[bus, period]` that balances on every island."""
        angles = self._factors.solve(injection_mw)
        return self.susceptance[:, None] * (angles[self.line_ends[:, 0]] - angles[self.line_ends[:, 1]])

    def shift_factors(self, lines: Ints) -> Floats:
        """`factor[line, bus]`: the flow that one MW injected at the bus causes."""
        across = np.zeros((len(self.buses), len(lines)))
        for side, sign in ((0, 1), (1, -1)):
            across[self.line_ends[lines, side], np.arange(len(lines))] += sign * self.susceptance[lines]
        factors: Floats = self._factors.solve(across).T
        return np.where(abs(factors) < 1e-12, 0, factors)


@lru_cache(maxsize=8)  # every position of a slider, and every day of a backtest, has the same lines
def _factorised(lines: tuple[Line, ...], buses: tuple[str, ...]) -> tuple[Ints, Floats, Ints, SuperLU]:
    index = {bus: position for position, bus in enumerate(buses)}
    ends = np.array([[index[line.from_bus], index[line.to_bus]] for line in lines], int)
    susceptance, (start, end) = np.array([1 / line.reactance_pu for line in lines]), ends.T
    rows, columns = np.concatenate([start, end, start, end]), np.concatenate([start, end, end, start])
    weights = np.outer([1, 1, -1, -1], susceptance).ravel()
    admittance = sparse.csc_array((weights, (rows, columns)), shape=(len(buses), len(buses)))
    island_of_bus = connected_components(admittance, directed=False)[1]
    references = np.unique(island_of_bus, return_index=True)[1]
    # Earthing one bus of each island fixes its angle at zero for any balanced injection.
    earths = np.full(len(references), abs(susceptance).max())
    admittance += sparse.csc_array((earths, (references, references)), shape=admittance.shape)
    try:
        return ends, susceptance, island_of_bus, splu(admittance)
    except RuntimeError:
        raise InputError(
            "The lines' reactances cancel each other, so the flows are undefined. "
            "Check the negative values of reactance_pu.",
            table="lines",
        ) from None
