"""The units table."""

import math
from collections.abc import Iterator, Sequence

from hedgewatt.inputs.case import Unit
from hedgewatt.inputs.cases.curves import read_points
from hedgewatt.inputs.cases.records import Record
from hedgewatt.inputs.prices.report import some


def read_units(records: Sequence[Record], notes: list[str]) -> tuple[Unit, ...]:
    units: dict[str, Unit] = {}
    lowered = {}
    for record in records:
        unit, bulge = _read_unit(record)
        if unit.name in units:
            raise record.error(
                "name", f"an earlier unit is also called {unit.name!r}. Give each its own name."
            )
        _check_state(record, unit)
        units[unit.name] = unit
        if bulge:
            lowered[unit.name] = bulge
    if lowered:
        notes.append(
            f"The cost curve of {some(lowered)} was lowered by at most {max(lowered.values()):.2g} an "
            "hour, "
            "to undo rounding that kept it from being convex."
        )
    return tuple(units.values())


def _read_unit(record: Record) -> tuple[Unit, float]:
    name = record.label("name")
    p_max_mw, p_min_mw = record.number("p_max_mw", least=0), record.number("p_min_mw", 0.0, least=0)
    if p_min_mw > p_max_mw:
        raise record.error(
            "p_min_mw",
            f"the minimum of {name}, {p_min_mw:g} MW, is above its maximum, {p_max_mw:g} MW. "
            "Correct one of them.",
        )
    points, bulge = read_points(record)
    unit = Unit(
        name=name,
        bus=record.optional_label("bus"),
        price_node=record.optional_label("price_node"),
        p_min_mw=p_min_mw,
        p_max_mw=p_max_mw,
        cost_fixed=record.number("cost_fixed", 0.0),
        cost_linear=record.number("cost_linear", 0.0 if points else None),
        cost_quadratic=record.number("cost_quadratic", 0.0, least=0),
        cost_points=points,
        ramp_up_mw_per_h=_ramp(record, "up"),
        ramp_down_mw_per_h=_ramp(record, "down"),
        initial_mw=record.number("initial_mw", least=0) if record.text("initial_mw") else None,
        committable=record.flag("committable"),
        start_cost=record.number("start_cost", 0.0, least=0),
        min_up_h=record.number("min_up_h", 0.0, least=0),
        min_down_h=record.number("min_down_h", 0.0, least=0),
        initial_status_h=record.number("initial_status_h") if record.text("initial_status_h") else None,
    )
    return unit, bulge


def _ramp(record: Record, direction: str) -> float:
    factors = {
        f"ramp{way}_mw_per_{time}": factor
        for way in (f"_{direction}", "")
        for time, factor in (("h", 1), ("min", 60))
    }
    given = [field for field in factors if record.text(field)]
    if len(given) > 1:
        raise record.error(given[1], f"another column also gives the ramp {direction}. Keep one of them.")
    return record.limit(given[0]) * factors[given[0]] if given else math.inf


def _check_state(record: Record, unit: Unit) -> None:
    status_h, output_mw = unit.initial_status_h, unit.initial_mw
    if not unit.committable or status_h is None:
        return
    if status_h == 0:
        cure = "Write the hours on, minus the hours off, or nothing if it is not known."
        raise record.error("initial_status_h", f"0 is neither on nor off. {cure}")
    if output_mw is not None and (output_mw > 0 if status_h < 0 else output_mw == 0 < unit.p_min_mw):
        state = "on" if status_h > 0 else "off"
        raise record.error(
            "initial_mw",
            f"{unit.name} is {state} before the day, but makes {output_mw:g} MW. Correct one of the two.",
        )


def unit_remarks(units: Sequence[Unit]) -> Iterator[str]:
    """Values that are allowed, but may not do what the user expects."""
    remarks = {
        "{}: not committable, so start cost, minimum times and initial status are ignored.": lambda unit: (
            not unit.committable
            and (unit.start_cost or unit.min_up_h or unit.min_down_h or unit.initial_status_h)
        ),
        "{}: a ramp of 0 holds the output still. For no limit, leave the cell empty.": lambda unit: (
            0 in (unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h) and unit.p_min_mw < unit.p_max_mw
        ),
        "{}: the cost curve does not span the output range, so its end pieces are continued.": lambda unit: (
            unit.cost_points
            and (unit.cost_points[0][0] > unit.p_min_mw or unit.cost_points[-1][0] < unit.p_max_mw)
        ),
        "{}: cost_linear and cost_quadratic are added to the cost curve.": lambda unit: (
            unit.cost_points and (unit.cost_linear or unit.cost_quadratic)
        ),
    }
    for remark, applies in remarks.items():
        if names := [unit.name for unit in units if applies(unit)]:
            yield remark.format(some(names))
