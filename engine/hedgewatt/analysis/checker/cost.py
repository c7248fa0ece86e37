"""The exact cost of a schedule."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.analysis.checker.commitment import ROUNDING_H
from hedgewatt.inputs.case import Case, Points, Unit

COSTS = ("fuel", "carbon", "starts", "other_cost")  # a start's fuel counts among the starts


def schedule_cost(case: Case, output_mw: Floats, is_on: Flags, period_hours: float) -> float:
    """Running and start costs over the horizon. Both arrays are [unit, period]."""
    return float(unit_costs(case, np.array([output_mw], float), np.array([is_on], bool), period_hours).sum())


def unit_costs(case: Case, output_mw: Floats, is_on: Flags, period_hours: float) -> Floats:
    """[day, unit, one of `COSTS`], from schedules [day, unit, period]."""

    def each(values: Iterable[float]) -> Floats:
        return np.array(list(values), dtype=float)

    units = case.units
    is_store = np.array([unit.kind == "storage" for unit in units])[:, None]
    running_mw = np.where(is_store, np.maximum(output_mw, 0), output_mw) * is_on
    on_h, made_mwh = period_hours * is_on.sum(axis=2), period_hours * running_mw.sum(axis=2)
    fuel = each(unit.no_load_fuel for unit in units) * on_h
    fuel += each(1 / unit.efficiency if unit.efficiency else unit.heat_rate or 0 for unit in units) * made_mwh
    other = (
        each(unit.cost_fixed for unit in units) * on_h + each(unit.cost_linear for unit in units) * made_mwh
    )
    other += period_hours * each(unit.cost_quadratic for unit in units) * (running_mw**2).sum(axis=2)
    for row, unit in enumerate(units):
        for total, points in ((fuel, unit.fuel_points), (other, unit.cost_points)):
            if points:
                hourly = _curve(points, running_mw[:, row]) * is_on[:, row]
                total[:, row] += period_hours * hourly.sum(axis=1)
    prices = each(case.day.fuel_price.get(unit.name, 0) for unit in units)
    starts = _all_start_costs(units, prices, is_on, period_hours)
    carbon = case.day.co2_price * each(unit.co2_t_per_mwh for unit in units) * made_mwh
    return np.stack([prices * fuel, carbon, starts, other], axis=2)


def _curve(points: Points, output_mw: Floats) -> Floats:
    points_mw, values = np.array(points, dtype=float).T
    slopes = np.diff(values) / np.diff(points_mw)
    piece = np.searchsorted(points_mw[1:-1], output_mw)
    return np.asarray(values[piece] + slopes[piece] * (output_mw - points_mw[piece]))


def _all_start_costs(units: Sequence[Unit], fuel_prices: Floats, is_on: Flags, period_hours: float) -> Floats:
    """[day, unit]. A bid's days and blocks share few patterns, so each is costed once."""
    may_be_off = np.array([not unit.initially_on for unit in units])
    may_start = (is_on[..., 1:] & ~is_on[..., :-1]).any(axis=2) | (is_on[..., 0] & may_be_off)
    costs, known = np.zeros(may_start.shape), dict[tuple[int, bytes], float]()
    for day, row in np.argwhere(may_start & [unit.committable for unit in units]).tolist():
        unit, pattern = units[row], is_on[day, row]
        if (key := (id(unit), pattern.tobytes())) not in known:
            known[key] = _start_costs(unit, fuel_prices[row], pattern, period_hours)
        costs[day, row] = known[key]
    return costs


def _start_costs(unit: Unit, fuel_price: float, is_on: Flags, period_hours: float) -> float:
    return sum(
        _tier(unit.start_costs, unit.start_cost, off_h)
        + fuel_price * _tier(unit.start_fuels, unit.start_fuel, off_h)
        for off_h in _hours_off_before_starts(unit, is_on, period_hours)
    )


def _hours_off_before_starts(unit: Unit, is_on: Flags, period_hours: float) -> Iterator[float]:
    was_on = bool(is_on[0]) if unit.initially_on is None else unit.initially_on
    off_h = math.inf if unit.initial_status_h is None else -unit.initial_status_h
    for on in is_on.tolist():
        if on and not was_on:
            yield off_h
        off_h = 0.0 if on else period_hours if was_on else off_h + period_hours
        was_on = on


def _tier(tiers: Points, without: float, off_h: float) -> float:
    reached = [value for after_h, value in tiers if off_h >= after_h - ROUNDING_H]
    return reached[-1] if reached else tiers[0][1] if tiers else without
