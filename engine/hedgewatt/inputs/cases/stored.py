"""A case as JSON: the stored format, and the summary that a user is shown."""

import math
from dataclasses import asdict

import numpy as np

from hedgewatt.aliases import Json
from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Case, Line, Load, Unit
from hedgewatt.inputs.cases.curves import spell_points

_FORMAT = "hedgewatt-case"
_VERSION = 1


def case_to_json(case: Case) -> Json:
    """Strict JSON, in which null stands for no limit."""
    return {
        "format": _FORMAT,
        "version": _VERSION,
        "name": case.name,
        "units": [_fields(unit) | {"cost_points": list(map(list, unit.cost_points))} for unit in case.units],
        "lines": [_fields(line) for line in case.lines],
        "load": case.load and {"buses": list(case.load.buses), "mw": case.load.mw.tolist()},
        "areas": [[bus, area] for bus, area in case.areas.items()],  # pairs, as stores may reorder keys
        "notes": list(case.notes),
    }


def case_from_json(stored: Json) -> Case:
    if (stored.get("format"), stored.get("version")) != (_FORMAT, _VERSION):
        raise InputError(
            f"This stored case is not in version {_VERSION} of the format. "
            "Upgrade Hedgewatt, or upload the case again."
        )
    load = stored["load"]
    return Case(
        name=stored["name"],
        units=tuple(
            Unit(**_given(unit) | {"cost_points": tuple(map(tuple, unit["cost_points"]))})
            for unit in stored["units"]
        ),
        lines=tuple(Line(**_given(line)) for line in stored["lines"]),
        load=load and Load(tuple(load["buses"]), np.array(load["mw"], dtype=float)),
        areas=dict(stored["areas"]),
        notes=tuple(stored["notes"]),
    )


def case_summary(case: Case) -> Json:
    """What was understood. The units' cells can be edited and handed to `with_units`."""
    return {
        "name": case.name,
        "units": [
            _fields(unit) | {"cost_points": spell_points(unit.cost_points) or None} for unit in case.units
        ],
        "lines": len(case.lines),
        "buses": len(case.buses),
        "periods": len(case.load.mw) if case.load else None,
        "load_mw": case.load.mw.sum(axis=1).tolist() if case.load else None,
        "areas": list(dict.fromkeys(case.areas.values())),
        "capacity_mw": sum(unit.p_max_mw for unit in case.units),
        "notes": list(case.notes),
    }


def _fields(item: Unit | Line) -> Json:
    return {name: None if value == math.inf else value for name, value in asdict(item).items()}


def _given(fields: Json) -> Json:
    """A null is the field's default: no limit, or not known."""
    return {name: value for name, value in fields.items() if value is not None}
