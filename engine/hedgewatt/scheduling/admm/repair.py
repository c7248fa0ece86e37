"""The one step that sees all areas at once: their limits, loads and lines, but no cost and no price."""

import numpy as np

from hedgewatt.aliases import Floats
from hedgewatt.assets.fleet import OutputLimits, add_output
from hedgewatt.assets.network import Network
from hedgewatt.errors import SolverError
from hedgewatt.inputs.case import Case
from hedgewatt.scheduling.infeasibility import require_line_room, require_room
from hedgewatt.solvers.conic import solve_conic
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Program


def nearest_feasible(case: Case, limits: OutputLimits, wanted_mw: Floats, deadline: Deadline) -> Floats:
    """The schedule that obeys every limit and is closest to `wanted_mw`. Names the fault if none does."""
    network = Network(case, wanted_mw.shape[1])
    require_room(case, limits, network)
    while True:
        program = Program()
        output = add_output(program, limits)
        program.add_cost(output, -2 * wanted_mw, 1.0)
        served = network.add_to(program, output)
        try:
            values = solve_conic(program.matrices(), deadline).values
        except SolverError:
            require_line_room(case, limits, network, deadline)
            raise
        output_mw = np.asarray(values[output])
        if not network.tighten(output_mw, network.served_mw(output_mw, served, values)):
            return output_mw
