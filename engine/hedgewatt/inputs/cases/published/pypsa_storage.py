"""PyPSA's storage units, and its stores with their links. An empty cell has PyPSA's default."""

from collections.abc import Iterator

from hedgewatt.inputs.cases.published.fleet import Cells, Fleet
from hedgewatt.inputs.cases.published.pypsa_network import Network, capacity, is_active
from hedgewatt.inputs.cases.records import Record


def storage_cells(row: Record, p_nom: float, fleet: Fleet) -> Cells:
    energy_mwh = p_nom * row.number("max_hours", 1.0)
    charge_efficiency = row.number("efficiency_store", 1.0)  # PyPSA's reservoirs have 0
    min_mwh = row.number("e_min_pu", 0.0) * energy_mwh
    initial_mwh = max(row.number("state_of_charge_initial", 0.0), min_mwh)
    final_mwh = 0.0
    if row.flag("cyclic_state_of_charge"):
        initial_mwh = final_mwh = (min_mwh + energy_mwh) / 2
        fleet.remarks.add("The cyclic {units} starts the day half full, and ends it so.", row.label("name"))
    return {
        "kind": "storage",
        "p_max_mw": p_nom * row.number("p_max_pu", 1.0),
        "charge_max_mw": -p_nom * row.number("p_min_pu", -1.0) if charge_efficiency else 0.0,
        "energy_mwh": energy_mwh,
        "min_mwh": min_mwh,
        "charge_efficiency": charge_efficiency or "",
        "discharge_efficiency": row.number("efficiency_dispatch", 1.0),
        "initial_mwh": initial_mwh,
        "final_mwh": final_mwh,
        "inflow_mw": row.number("inflow", 0.0),
    }


def linked_stores(network: Network, fleet: Fleet) -> Iterator[Record]:
    """A store with one link from a bus and one back to it, written as a storage unit."""
    links = list(filter(is_active, network.rows("links")))
    used = set()
    for store in network.rows("stores"):
        name, bus = store.label("name"), store.text("bus")
        inward, outward = ([link for link in links if link.text(end) == bus] for end in ("bus1", "bus0"))
        if not (len(inward) == len(outward) == 1 and inward[0].text("bus0") == outward[0].text("bus1")):
            fleet.remarks.add("Left out the store {units}: it has not one link in and one link back.", name)
            continue
        charger, discharger = inward[0], outward[0]
        used |= {charger.row, discharger.row}
        efficiency = discharger.number("efficiency", 1.0, least=1e-6)
        p_nom, e_nom = efficiency * capacity(discharger, "p_nom", fleet), capacity(store, "e_nom", fleet)
        per_mw = 1 / p_nom if p_nom else 0.0
        # A link's cost is per MWh that enters it, and ours is per MWh sold.
        charging = charger.number("marginal_cost", 0.0) / charger.number("efficiency", 1.0, least=1e-6)
        yield store.with_cells(
            bus=charger.text("bus0"),
            p_nom=p_nom if e_nom else 0.0,
            p_min_pu=-capacity(charger, "p_nom", fleet) * per_mw,
            max_hours=e_nom * store.number("e_max_pu", 1.0) * per_mw,
            e_min_pu=store.number("e_min_pu", 0.0) / (store.number("e_max_pu", 1.0) or 1.0),
            efficiency_store=charger.number("efficiency", 1.0),
            efficiency_dispatch=efficiency,
            marginal_cost=(charging + discharger.number("marginal_cost", 0.0)) / efficiency,
            state_of_charge_initial=store.number("e_initial", 0.0),
            cyclic_state_of_charge=store.text("e_cyclic"),
        )
    for link in links:
        if link.row not in used:
            fleet.remarks.add(
                "Left out the link {units}: links serve here only to fill and empty a store.",
                link.label("name"),
            )
