"""The cells of a battery, a pumped store or a reservoir."""

import math

from hedgewatt.inputs.cases.records import Record
from hedgewatt.inputs.cases.units.cells import Values


def complete_store(record: Record, values: Values) -> Values:
    """What the empty cells stand for."""
    name = values["name"]
    if "energy_mwh" not in values:
        raise record.error("energy_mwh", f"{name} is a store, but has no size. Write the most MWh it holds.")
    if values.get("cost_linear", 0.0) < 0:
        raise record.error("cost_linear", "a store's wear cannot be negative. Write 0 or more.")
    for level in ("min_mwh", "initial_mwh", "final_mwh"):
        if values.get(level, 0.0) > values["energy_mwh"]:
            raise record.error(
                level,
                f"{values[level]:g} MWh is more than the {values['energy_mwh']:g} MWh that {name} holds. "
                "Correct one of them.",
            )
    min_mwh = values.get("min_mwh", 0.0)
    initial_mwh = values.get("initial_mwh", min_mwh)
    if initial_mwh < min_mwh:
        raise record.error(
            "initial_mwh",
            f"{initial_mwh:g} MWh is less than the {min_mwh:g} MWh that {name} must keep. Correct either.",
        )
    return _efficiencies(record, values) | {
        "charge_max_mw": values.get("charge_max_mw", values["p_max_mw"]),
        "initial_mwh": initial_mwh,
        "final_mwh": max(values.get("final_mwh", initial_mwh), min_mwh),
    }


def _efficiencies(record: Record, values: Values) -> Values:
    if "round_trip_efficiency" not in values:
        return {}
    ways = ("charge_efficiency", "discharge_efficiency")
    record.refuse_both("round_trip_efficiency", *ways)
    return dict.fromkeys(ways, math.sqrt(values["round_trip_efficiency"]))
