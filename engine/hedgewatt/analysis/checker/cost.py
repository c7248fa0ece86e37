"""The exact cost of a schedule."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hedgewatt.aliases import Flags, Floats
from hedgewatt.analysis.checker.commitment import ROUNDING_H
from hedgewatt.inputs.case import Case, Points, Unit


class UnitCost(NamedTuple):
    fuel: float
    carbon: float
    starts: float  # with their fuel
    other_cost: float


def schedule_cost(case: Case, output_mw: Floats, is_on: Flags, period_hours: float) -> float:
    """Running and start costs over the horizon. Both arrays are [unit, period]."""
    return sum(map(sum, unit_costs(case, output_mw, is_on, period_hours)))


def unit_costs(case: Case, output_mw: Floats, is_on: Flags, period_hours: float) -> list[UnitCost]:
    costs = []
    for unit, output, on in zip(
        case.units, np.asarray(output_mw, float), np.asarray(is_on, bool), strict=True
    ):
        running_mw = np.maximum(output, 0) if unit.kind == "storage" else output[on]
        on_h, made_mwh = period_hours * len(running_mw), period_hours * float(running_mw.sum())
        fuel = unit.no_load_fuel * on_h + period_hours * _curve_sum(unit.fuel_points, running_mw)
        fuel += made_mwh / unit.efficiency if unit.efficiency else made_mwh * (unit.heat_rate or 0)
        other = unit.cost_fixed * on_h + unit.cost_linear * made_mwh
        other += period_hours * unit.cost_quadratic * float(running_mw @ running_mw)
        other += period_hours * _curve_sum(unit.cost_points, running_mw)
        price = case.day.fuel_price.get(unit.name, 0.0)
        starts = sum(
            _tier(unit.start_costs, unit.start_cost, off_h)
            + price * _tier(unit.start_fuels, unit.start_fuel, off_h)
            for off_h in _hours_off_before_starts(unit, on, period_hours)
        )
        costs.append(
            UnitCost(price * fuel, case.day.co2_price * unit.co2_t_per_mwh * made_mwh, float(starts), other)
        )
    return costs


def _curve_sum(points: Points, output_mw: Floats) -> float:
    if not points:
        return 0.0
    points_mw, values = np.array(points, dtype=float).T
    slopes = np.diff(values) / np.diff(points_mw)
    piece = np.searchsorted(points_mw[1:-1], output_mw)
    return float((values[piece] + slopes[piece] * (output_mw - points_mw[piece])).sum())


def _hours_off_before_starts(unit: Unit, is_on: Flags, period_hours: float) -> Iterator[float]:
    if not unit.committable:
        return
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
