"""PyPSA's generators. An empty cell has PyPSA's default."""

from hedgewatt.inputs.cases.published.fleet import STOP_COST, Cells, Fleet
from hedgewatt.inputs.cases.published.pypsa_network import Network
from hedgewatt.inputs.cases.records import Record
from hedgewatt.inputs.cases.units.technology import kind_of_technology
from hedgewatt.inputs.dated.types import Profile


def generator_cells(
    network: Network, row: Record, p_nom: float, co2_t_per_fuel: float, fleet: Fleet
) -> Cells:
    name, hours = row.label("name"), network.snapshot_minutes / 60
    varying = network.varying("generators", "p_max_pu", name)
    cells: Cells = {"p_max_mw": p_nom * (1.0 if varying else row.number("p_max_pu", 1.0))}
    cells["initial_mw"] = row.text("p_init") and row.number("p_init")
    for way in ("up", "down"):
        cells[f"ramp_{way}_mw_per_h"] = row.limit(f"ramp_limit_{way}") * p_nom / hours
    if varying:
        if varying.values.min() < 0:
            raise row.error("p_max_pu", f"{varying.place} has a negative share for {name}. Write 0 or more.")
        fleet.profiles[name] = varying.usual_day(p_nom)
        if series := varying.series(p_nom):
            fleet.series[name] = series
            fleet.remarks.add("The snapshots of {units} are taken to be on the market's clock.", name)
    if row.number("p_min_pu", 0.0) < 0:
        fleet.remarks.add("The negative p_min_pu of {units} is taken as 0: only stores buy.", name)
    thermal: Cells = {
        "p_min_mw": p_nom * max(row.number("p_min_pu", 0.0), 0.0),
        "cost_quadratic": row.number("marginal_cost_quadratic", 0.0),
        "co2_t_per_mwh": co2_t_per_fuel / (row.number("efficiency", 1.0) or 1.0),
    }
    if row.flag("committable"):
        return cells | thermal | _commitment(row, p_nom, hours, fleet)
    if any(thermal.values()) or kind_of_technology(row.text("carrier") or name) != "renewable":
        return cells | thermal | {"committable": "false"}
    if not varying and row.number("p_max_pu", 1.0) == 1:
        fleet.assume_availability(name, p_nom)
    elif not varying:
        fleet.profiles[name] = Profile(p_max_mw=(p_nom * row.number("p_max_pu"),), place=str(row.place))
    return cells | {"kind": "renewable", "p_max_mw": p_nom}


def _commitment(row: Record, p_nom: float, hours: float, fleet: Fleet) -> Cells:
    if stop_cost := row.number("shut_down_cost", 0.0):
        fleet.remarks.add(STOP_COST, row.label("name"))
    down = row.number("down_time_before", 0.0)
    up = row.number("up_time_before", 0.0 if down else 1.0)
    min_down = row.number("min_down_time", 0.0)
    return {
        "committable": "true",
        "cost_fixed": row.number("stand_by_cost", 0.0),
        "start_cost": row.number("start_up_cost", 0.0) + stop_cost,
        "min_up_h": hours * row.number("min_up_time", 0.0),
        "min_down_h": hours * min_down,
        "initial_status_h": hours * (up or -(down or max(min_down, 1.0))),
        "start_limit_mw": p_nom * row.number("ramp_limit_start_up", 1.0),
        "stop_limit_mw": p_nom * row.number("ramp_limit_shut_down", 1.0),
    }
