"""Say which limit makes a case impossible."""

import numpy as np

from hedgewatt.assets.fleet import OutputLimits, add_output
from hedgewatt.assets.network import Network, sum_rows
from hedgewatt.errors import InfeasibleError
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.prices.report import some
from hedgewatt.solvers.conic import solve_conic
from hedgewatt.solvers.deadline import Deadline
from hedgewatt.solvers.program import Program

_TOLERANCE_MW = 1e-6
_NAMES_SHOWN = 6


def require_room(case: Case, limits: OutputLimits, network: Network) -> None:
    """Raise unless the units can meet their own limits and stay within the load."""
    lowest_mw = limits.lowest_path_mw()
    for row, period in np.argwhere(lowest_mw > limits.high_mw + _TOLERANCE_MW)[:1]:
        unit = case.units[row]
        side, limit_mw = ("up", unit.p_min_mw) if (unit.initial_mw or 0) < unit.p_min_mw else ("down", None)
        goal = f"its minimum of {limit_mw:g} MW" if limit_mw else f"{limits.high_mw[row, period]:g} MW"
        raise InfeasibleError(
            f"Unit {unit.name!r} cannot ramp {side} from its initial {unit.initial_mw or 0:g} MW to {goal} "
            f"by period {period + 1}. Correct initial_mw, or raise ramp_{side}_mw_per_h.",
            table="units",
            row=int(row) + 1,
            column="initial_mw",
        )
    load_mw = network.island_load_mw
    if load_mw is None:
        return
    needed_mw = sum_rows(lowest_mw, network.island_of_unit, len(load_mw))
    for period, island in np.argwhere((needed_mw > load_mw + _TOLERANCE_MW).T)[:1]:
        rows = np.flatnonzero((network.island_of_unit == island) & (lowest_mw[:, period] > 0))
        units = [case.units[row] for row in rows]
        is_ramping = any(lowest_mw[row, period] > case.units[row].p_min_mw for row in rows)
        names = some((repr(unit.name) for unit in units), _NAMES_SHOWN)
        where = f" on the island of bus {units[0].bus}" if len(load_mw) > 1 else ""
        raise InfeasibleError(
            f"In period {period + 1} the load{where} is {load_mw[island, period]:g} MW, but "
            f"{'units' if len(units) > 1 else 'unit'} {names} cannot produce less than "
            f"{needed_mw[island, period]:g} MW. "
            + ("Correct initial_mw, raise ramp_down_mw_per_h" if is_ramping else "Lower p_min_mw")
            + ", or raise the load.",
            table="load",
            row=int(period) + 1,
        )


def require_line_room(case: Case, limits: OutputLimits, network: Network, deadline: Deadline) -> None:
    """Raise if every schedule overloads a watched line, naming the one that the least overload needs most."""
    if not network.watched.any():
        return
    program = Program()
    overload = np.full(network.watched.shape, -1)
    overload[network.watched] = program.variables(int(network.watched.sum()), low=0)
    program.add_cost(overload[network.watched], 1.0)
    network.add_to(program, add_output(program, limits), overload)
    overload_mw = np.where(network.watched, solve_conic(program.matrices(), deadline).values[overload], 0)
    row, period = np.unravel_index(overload_mw.argmax(), overload_mw.shape)
    if overload_mw[row, period] > _TOLERANCE_MW:
        line = case.lines[row]
        raise InfeasibleError(
            f"In period {period + 1} the units' least output overloads the network: the line from bus "
            f"{line.from_bus} to bus {line.to_bus} would carry "
            f"{line.limit_mw + overload_mw[row, period]:.5g} MW, above its limit of {line.limit_mw:g} MW. "
            "Raise limit_mw, or lower p_min_mw of the units behind it.",
            table="lines",
            row=int(row) + 1,
            column="limit_mw",
        )
