"""The thermal rules where being on is a variable. Only `on` needs to be an integer: the rest follows.

The minimum times are those of Rajan and Takriti (2005); the capacity and ramp rows are the tight ones that
Knueven, Ostrowski and Watson (2020) survey.
"""

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.assets.output import Band, column
from hedgewatt.assets.thermal.rules import Rules
from hedgewatt.solvers.linear import Linear
from hedgewatt.solvers.program import Program


def add_switching(program: Program, rules: Rules, band: Band, on: Linear) -> tuple[Linear, Linear]:
    """Returns `starts` and `stops`: 1 in the first period on, and in the first period off."""
    starts, stops = _add_states(program, rules, on)
    _add_capacity(program, rules, band, on, starts, stops)
    _add_ramps(program, rules, band, on, starts, stops)
    return starts, stops


def _add_states(program: Program, rules: Rules, on: Linear) -> tuple[Linear, Linear]:
    can_start = rules.may_run & np.column_stack([rules.began_off, ~rules.must_run[:, :-1]])
    can_stop = ~rules.must_run & np.column_stack([rules.began_on, rules.may_run[:, :-1]])
    starts, stops = (
        Linear.of(program.variables(*can.shape, low=0, high=can)) for can in (can_start, can_stop)
    )
    period = np.arange(can_start.shape[1])
    was_on = on.earlier() + (rules.began_on & (period == 0))
    program.require("start_or_stop", on - was_on == starts - stops, can_start | can_stop)

    since_outage = period - np.maximum.accumulate(np.where(rules.is_out, period, -1), axis=1)
    program.require("min_up", starts.recent(np.minimum(rules.up_periods, since_outage)) <= on, rules.is_free)
    could_be_off = rules.committable & np.logical_or.accumulate(~rules.must_run, axis=1)
    program.require("min_down", stops.recent(rules.down_periods) <= 1 - on, rules.may_run & could_be_off)
    return starts, stops


def _add_capacity(
    program: Program, rules: Rules, band: Band, on: Linear, starts: Linear, stops: Linear
) -> None:
    """Output limits, lowered on the way up from a start and on the way down to a stop."""
    limits, most_mw, run_periods = rules.while_on, rules.capacity_mw, rules.undisturbed_periods
    program.require("minimum_output", band.low >= limits.low_mw * on, limits.low_mw != 0)
    program.require("first_ramp_up", band.high <= limits.high_mw * on, limits.high_mw < most_mw)

    rising = _ramp_losses(most_mw - rules.start_mw, limits.rise_mw[:, -1:], run_periods)
    falling = _ramp_losses(most_mw - rules.stop_mw, limits.fall_mw[:, -1:], run_periods)
    after_starts = sum((lost_mw * starts.earlier(back) for back, lost_mw in enumerate(rising)), Linear())
    before_stops = sum((lost_mw * stops.later(1 + ahead) for ahead, lost_mw in enumerate(falling)), Linear())
    # A run of one period is both a start and a stop, and loses only the larger of the two amounts.
    overlap_mw = np.minimum(rising[0], falling[0]) * (run_periods == 1)
    next_stop, this_start = (falling[0] - overlap_mw) * stops.later(), (rising[0] - overlap_mw) * starts
    # Where no run is short enough for its way up to meet its way down, one row holds both.
    stay_apart = sum(lost_mw.any(axis=1, keepdims=True) for lost_mw in rising + falling) <= run_periods
    later_stops = Linear(before_stops.terms[1:]) * stay_apart
    program.require("start_limit", band.high <= most_mw * on - after_starts - next_stop - later_stops)
    differs = ((overlap_mw > 0) | (sum(falling[1:]) > 0)) & ~stay_apart
    program.require("stop_limit", band.high <= most_mw * on - before_stops - this_start, differs)


def _ramp_losses(at_edge_mw: Floats, step_mw: Floats, run_periods: Ints) -> list[Floats]:
    """The capacity out of reach 0, 1, ... periods from one end of a run, short of the other end."""
    losses = [at_edge_mw]
    while (lost_mw := np.maximum(losses[-1] - step_mw, 0) * (len(losses) < run_periods - 1)).any():
        losses.append(lost_mw)
    return losses


def _add_ramps(program: Program, rules: Rules, band: Band, on: Linear, starts: Linear, stops: Linear) -> None:
    least_mw = column(rules.units, "p_min_mw")
    range_mw = column(rules.units, "p_max_mw") - least_mw
    rise_mw, fall_mw = (np.minimum(mw, range_mw) for mw in (rules.while_on.rise_mw, rules.while_on.fall_mw))
    is_later, stop_mw = np.arange(rise_mw.shape[1]) > 0, np.roll(rules.stop_mw, 1, axis=1)
    low, high = (end - least_mw * on for end in band)  # the output above the minimum
    program.require(
        "ramp_up",
        high - low.earlier() <= rise_mw * on + (rules.start_mw - least_mw - rise_mw) * starts,
        is_later & (rise_mw < range_mw),
    )
    program.require(
        "ramp_down",
        high.earlier() - low <= fall_mw * on.earlier() + (stop_mw - least_mw - fall_mw) * stops,
        is_later & (fall_mw < range_mw),
    )
