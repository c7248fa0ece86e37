"""Which of a PyPSA network's components become units."""

from hedgewatt.inputs.cases.columns.table import UNIT_COLUMNS
from hedgewatt.inputs.cases.published.fleet import Cells, Fleet
from hedgewatt.inputs.cases.published.pypsa_generators import generator_cells
from hedgewatt.inputs.cases.published.pypsa_network import Network, capacity, is_active
from hedgewatt.inputs.cases.published.pypsa_storage import linked_stores, storage_cells
from hedgewatt.inputs.cases.records import Record

_HEADERS = {
    "p_max_mw": "p_nom",
    "p_min_mw": "p_min_pu",
    "cost_linear": "marginal_cost",
    "cost_quadratic": "marginal_cost_quadratic",
    "cost_fixed": "stand_by_cost",
    "start_cost": "start_up_cost",
    "min_up_h": "min_up_time",
    "min_down_h": "min_down_time",
    "ramp_up_mw_per_h": "ramp_limit_up",
    "ramp_down_mw_per_h": "ramp_limit_down",
    "start_limit_mw": "ramp_limit_start_up",
    "stop_limit_mw": "ramp_limit_shut_down",
    "initial_mw": "p_init",
    "energy_mwh": "max_hours",
    "charge_max_mw": "p_min_pu",
    "charge_efficiency": "efficiency_store",
    "discharge_efficiency": "efficiency_dispatch",
    "initial_mwh": "state_of_charge_initial",
    "inflow_mw": "inflow",
}
_VARYING = ("p_max_pu", "p_min_pu", "marginal_cost", "marginal_cost_quadratic", "stand_by_cost", "efficiency")
_VARYING_TOO = ("efficiency_store", "efficiency_dispatch", "inflow", "ramp_limit_up", "ramp_limit_down")
_UNMODELLED = ("e_sum_min", "e_sum_max", "standing_loss", "spill_cost", "marginal_cost_storage")
_OWN_COLUMNS = [name for name in UNIT_COLUMNS if name not in ("name", "bus", "efficiency", "committable")]
_ELECTRIC = ("", "ac", "dc", "electricity", "low voltage")


def add_units(network: Network) -> Fleet:
    fleet = Fleet(_HEADERS)
    other_buses = {
        r.text("name") for r in network.rows("buses") if r.text("carrier").casefold() not in _ELECTRIC
    }
    co2 = {row.text("name"): row.number("co2_emissions", 0.0) for row in network.rows("carriers")}
    for component in ("generators", "storage_units"):
        rows = network.rows(component)
        for row in rows + list(linked_stores(network, fleet) if component == "storage_units" else ()):
            name, p_nom = row.label("name"), capacity(row, "p_nom", fleet)
            if not (p_nom and is_active(row)):
                fleet.remarks.add("Left out {units}: not active, or without capacity.", name)
            elif row.text("bus") in other_buses or row.number("sign", 1.0) != 1:
                fleet.remarks.add("Left out {units}: by its bus or its sign, it sells no electricity.", name)
            else:
                row = _with_means(network, component, row, fleet)
                cells: Cells = {"name": name, "bus": row.text("bus"), "fuel": row.text("carrier")}
                cells["cost_linear"] = row.number("marginal_cost", 0.0)
                if component == "generators":
                    cells |= generator_cells(network, row, p_nom, co2.get(row.text("carrier"), 0.0), fleet)
                else:
                    cells |= storage_cells(row, p_nom, fleet)
                fleet.add(row, cells, _OWN_COLUMNS)
    return fleet


def _with_means(network: Network, component: str, row: Record, fleet: Fleet) -> Record:
    """Only a generator's availability varies by period here."""
    name = row.label("name")
    for attribute in (*_VARYING[component == "generators" :], *_VARYING_TOO):
        if varying := network.varying(component, attribute, name):
            row = row.with_cells(**{attribute: float(varying.values.mean())})
            if varying.values.min() < varying.values.max():
                cure = "Give the day's value in the table, and leave the series out."
                fleet.doubt(
                    f"{attribute} of {{units}} varies by snapshot, and its mean is used. {cure}", name
                )
    for attribute in (*_UNMODELLED, *(("marginal_cost_quadratic",) if component != "generators" else ())):
        if row.text(attribute).lstrip("-") != "inf" and row.number(attribute, 0.0):
            fleet.doubt(
                f"{attribute} of {{units}} is not modelled. Check that the schedule allows for it.", name
            )
    for attribute in ("p_set", "state_of_charge_set"):
        if row.number(attribute, 0.0) or network.varying(component, attribute, name):
            fleet.remarks.add(f"Left out {attribute} of {{units}}: the schedule is chosen here.", name)
    return row
