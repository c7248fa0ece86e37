"""The risk-neutral commitment as a mixed-integer linear program, without the quadratic costs' tangents."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.assets.fleet import column
from hedgewatt.scheduling.commitment.rules import Rules
from hedgewatt.scheduling.problem import Problem
from hedgewatt.solvers.program import Program

# Variables, their coefficients, and how many periods ahead of its row each variable lies.
Shifted = tuple[Ints, ArrayLike, int]


@dataclass(frozen=True, eq=False)
class Columns:
    """Each is [unit, period]. Only `on` needs to be an integer: starts and stops follow from it."""

    on: Ints
    starts: Ints
    stops: Ints  # 1 in the first period off
    output: Ints


def add_units(program: Program, problem: Problem, rules: Rules) -> Columns:
    """The variables and every limit of a single unit."""
    shape = rules.must_run.shape
    is_later = np.arange(shape[1]) > 0
    columns = Columns(
        on=program.variables(*shape, low=rules.must_run, high=rules.may_run),
        starts=program.variables(*shape, low=0, high=rules.is_free & (is_later | rules.began_off)),
        stops=program.variables(*shape, low=0, high=rules.is_free & (is_later | rules.began_on)),
        output=program.variables(*shape, low=0, high=rules.while_on.high_mw),
    )
    _add_states(program, columns, rules)
    _add_capacity(program, columns, rules, column(problem.study.case.units, "p_max_mw"))
    _add_ramps(program, columns, rules, column(problem.study.case.units, "p_min_mw"))
    return columns


def add_linear_costs(program: Program, problem: Problem, columns: Columns) -> None:
    """All costs but the quadratic ones, less the revenue at the mean prices."""
    cost, hours, units = problem.cost, problem.study.horizon.period_hours, problem.study.case.units
    is_straight = ~cost.is_piecewise[:, None]
    program.add_cost(columns.output, hours * (cost.first_slope * is_straight - problem.unit_mean_prices))
    program.add_cost(columns.on, hours * cost.first_intercept * is_straight)
    program.add_cost(columns.starts, column(units, "start_cost"))
    for row in np.flatnonzero(cost.is_piecewise):
        curve, output, on = cost.curves[row], columns.output[row], columns.on[row]
        hourly = program.variables(len(on))
        program.add_cost(hourly, hours)
        add_rows(
            program,
            np.ones((len(curve.slopes), len(on)), bool),
            0.0,
            (output, curve.slopes[:, None], 0),
            (on, curve.intercepts[:, None], 0),
            (hourly, -1.0, 0),
        )


def add_rows(program: Program, where: Flags, bound: ArrayLike, *terms: Shifted, equal: bool = False) -> None:
    """A row for each true entry of `where[..., period]`. Variables outside the horizon count as zero."""
    *others, period = np.nonzero(where)
    rows, entries = np.arange(len(period)), []
    for variables, coefficients, ahead in terms:
        inside = (period + ahead >= 0) & (period + ahead < where.shape[-1])
        shifted = (*(index[inside] for index in others), period[inside] + ahead)
        values = np.broadcast_to(np.asarray(coefficients, float), where.shape)[where][inside]
        entries.append((rows[inside], np.broadcast_to(variables, where.shape)[shifted], values))
    (program.equal if equal else program.at_most)(np.broadcast_to(bound, where.shape)[where], *entries)


def _add_states(program: Program, columns: Columns, rules: Rules) -> None:
    """Starts and stops, and the minimum times."""
    on, starts, stops = columns.on, columns.starts, columns.stops
    is_first = np.arange(on.shape[1]) == 0
    has_past = rules.is_free & (~is_first | rules.began_on | rules.began_off)
    changes = (on, 1.0, 0), (on, -1.0, -1), (starts, -1.0, 0), (stops, 1.0, 0)
    add_rows(program, has_past, rules.began_on & is_first, *changes, equal=True)
    for events, periods, sign in ((starts, rules.up_periods, -1.0), (stops, rules.down_periods, 1.0)):
        recent = [(events, back < periods, -back) for back in range(periods.max())]
        add_rows(program, rules.is_free, max(sign, 0), (on, sign, 0), *recent)


def _add_capacity(program: Program, columns: Columns, rules: Rules, most_mw: Floats) -> None:
    """Output limits, lowered on the way up from a start and on the way down to a stop."""
    limits, everywhere = rules.while_on, np.ones(columns.on.shape, bool)
    add_rows(program, limits.low_mw > 0, 0.0, (columns.on, limits.low_mw, 0), (columns.output, -1.0, 0))
    rising = _ramp_losses(most_mw, rules.start_mw, limits.step_up_mw, rules.up_periods)
    falling = _ramp_losses(most_mw, rules.stop_mw, limits.step_down_mw, rules.up_periods)
    after_starts = [(columns.starts, lost_mw, -back) for back, lost_mw in enumerate(rising)]
    before_stops = [(columns.stops, lost_mw, 1 + ahead) for ahead, lost_mw in enumerate(falling)]
    # A run of one period is both a start and a stop, and loses only the larger of the two amounts.
    overlap_mw = np.minimum(rising[0], falling[0]) * (rules.up_periods == 1)
    output, capacity = (columns.output, 1.0, 0), (columns.on, -most_mw, 0)
    next_stop = (columns.stops, falling[0] - overlap_mw, 1)
    add_rows(program, everywhere, 0.0, output, capacity, *after_starts, next_stop)
    differs = (overlap_mw > 0) | (sum(falling[1:]) > 0)
    this_start = (columns.starts, rising[0] - overlap_mw, 0)
    add_rows(program, everywhere & differs, 0.0, output, capacity, *before_stops, this_start)
    add_rows(program, limits.high_mw < most_mw, 0.0, output, (columns.on, -limits.high_mw, 0))


def _ramp_losses(most_mw: Floats, edge_mw: Floats, step_mw: Floats, up_periods: Ints) -> list[Floats]:
    """The capacity out of reach 0, 1, ... periods from one end of a run, short of the other end."""
    losses = [most_mw - edge_mw]
    while (lost_mw := np.maximum(losses[-1] - step_mw, 0) * (len(losses) < up_periods - 1)).any():
        losses.append(lost_mw)
    return losses


def _add_ramps(program: Program, columns: Columns, rules: Rules, least_mw: Floats) -> None:
    limits, is_later = rules.while_on, np.arange(columns.on.shape[1]) > 0
    range_mw = limits.high_mw[:, -1:] - least_mw
    for step_mw, edge_mw, events, larger, smaller in (
        (limits.step_up_mw, rules.start_mw, columns.starts, 0, -1),
        (limits.step_down_mw, rules.stop_mw, columns.stops, -1, 0),
    ):
        add_rows(
            program,
            is_later & (step_mw < range_mw),
            0.0,
            (columns.output, 1.0, larger),
            (columns.output, -1.0, smaller),
            (columns.on, -least_mw - step_mw, larger),
            (columns.on, least_mw, smaller),
            (events, least_mw + step_mw - edge_mw, 0),
        )
