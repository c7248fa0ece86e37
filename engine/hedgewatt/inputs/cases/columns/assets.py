"""The columns of kinds, fuel, start types and stores."""

from hedgewatt.inputs.cases.columns.column import UnitColumn
from hedgewatt.inputs.cases.records import LARGEST
from hedgewatt.inputs.cases.spelling import spellings

KIND = UnitColumn("kind", "Kind", "thermal, storage or renewable", "thermal", form="choice")
FUEL = UnitColumn(
    "fuel", "Fuel", "The name of a fuel price. Without a heat rate it is only a label", "None", form="label"
)
THERMAL = [
    UnitColumn(
        "heat_rate",
        "Heat rate",
        "Fuel per MWh of output. The fuel is priced per MMBtu",
        "None",
        "MMBtu/MWh",
        spellings("heat rate", "mmbtu/mwh"),
        most=100,
        excludes_least=True,
    ),
    UnitColumn(
        "efficiency",
        "Efficiency",
        "In place of heat_rate. The fuel is counted and priced in MWh",
        "None",
        "fraction",
        most=1,
        excludes_least=True,
    ),
    UnitColumn(
        "fuel_points",
        "Fuel curve",
        "A convex curve that adds to the other fuel, such as 50:520 100:900",
        "None",
        "MW:fuel per hour",
        form="curve",
    ),
    UnitColumn(
        "no_load_fuel",
        "No-load fuel",
        "Fuel per hour on",
        "0",
        "fuel per h",
        spellings("no load fuel,no load heat", "mmbtu/h"),
    ),
    UnitColumn(
        "start_fuel",
        "Start fuel",
        "Fuel for one start",
        "0",
        "fuel",
        spellings("start fuel,start up fuel,start heat", "mmbtu"),
    ),
    UnitColumn(
        "start_fuels",
        "Start fuel by hours off",
        "Start fuel by hours off, such as 0:300 8:700",
        "start_fuel",
        "hours off:fuel",
        form="steps",
    ),
    UnitColumn(
        "fuel_price",
        "Fuel price",
        "Used where no price is given for the fuel",
        "A price must be given",
        "per fuel",
        least=-LARGEST,
    ),
    UnitColumn(
        "co2_t_per_mwh",
        "CO₂",
        "Emissions per MWh of output, paid at the fuel price named co2",
        "0",
        "t/MWh",
        spellings("co2,co2 emissions,emissions,emission factor,co2 intensity", "t/mwh")[1::2],
        most=10,
    ),
    UnitColumn(
        "start_costs",
        "Start cost by hours off",
        "Start cost by hours off, such as 0:4500 8:9000",
        "start_cost",
        "hours off:cost",
        form="steps",
    ),
    UnitColumn(
        "start_limit_mw",
        "Start limit",
        "Most output in the first period on",
        "The larger of p_min_mw and one period's ramp",
        "MW",
        spellings("start limit,start up limit", "mw"),
    ),
    UnitColumn(
        "stop_limit_mw",
        "Stop limit",
        "Most output in the last period on",
        "The larger of p_min_mw and one period's ramp",
        "MW",
        spellings("stop limit,shut down limit", "mw"),
    ),
    UnitColumn(
        "average_heat_rates",
        "Average heat rates",
        "fuel_points, as the average heat rate at each output, such as 50:10.4 100:9",
        "None",
        "MW:MMBtu/MWh",
        form="curve",
        is_shorthand=True,
    ),
    UnitColumn(
        "incremental_heat_rates",
        "Incremental heat rates",
        "fuel_points, as the heat rate of each step up to that output, from 0 MW, such as 50:7.2 100:7.6",
        "None",
        "MW:MMBtu/MWh",
        form="curve",
        is_shorthand=True,
    ),
    *(
        UnitColumn(
            f"{state}_start_cost",
            f"{state.title()} start",
            f"start_costs, in parts: the cost of a {state} start",
            "None",
            "per start",
            spellings(f"{state} start up cost,start cost {state},start up cost {state}"),
            is_shorthand=True,
        )
        for state in ("hot", "warm", "cold")
    ),
    UnitColumn(
        "warm_start_after_h",
        "Warm after",
        "Hours off from which a start is warm",
        "8, with a note",
        "h",
        is_shorthand=True,
    ),
    UnitColumn(
        "cold_start_after_h",
        "Cold after",
        "Hours off from which a start is cold",
        "48, with a note",
        "h",
        is_shorthand=True,
    ),
    UnitColumn(
        "initially_out",
        "Was out",
        "Whether an outage held the unit off until the day began",
        "false",
        form="flag",
        is_state=True,
    ),
]
STORAGE = [
    UnitColumn(
        "energy_mwh",
        "Size",
        "Most energy stored",
        "Required",
        "MWh",
        spellings("max energy,energy capacity,storage capacity", "mwh"),
        excludes_least=True,
    ),
    UnitColumn(
        "charge_max_mw",
        "Max charge",
        "Most charge, at the grid; 0 for a reservoir",
        "p_max_mw",
        "MW",
        spellings("charge max,max charge", "mw"),
    ),
    UnitColumn("min_mwh", "Min stored", "Least energy stored", "0", "MWh", spellings("min energy", "mwh")),
    *(
        UnitColumn(
            f"{way}_efficiency",
            f"{way.title()} efficiency",
            text,
            "1, with a note",
            "fraction",
            most=1,
            excludes_least=True,
        )
        for way, text in (
            ("charge", "The share of what is bought that is stored"),
            ("discharge", "The share of what is drawn that is sold"),
        )
    ),
    UnitColumn(
        "round_trip_efficiency",
        "Round trip",
        "Both efficiencies, split evenly",
        "1, with a note",
        "fraction",
        most=1,
        excludes_least=True,
        is_shorthand=True,
    ),
    UnitColumn(
        "initial_mwh",
        "Initially stored",
        "Stored before the day",
        "min_mwh",
        "MWh",
        spellings("initial energy", "mwh"),
    ),
    UnitColumn(
        "final_mwh",
        "Finally stored",
        "The least stored at the day's end",
        "initial_mwh",
        "MWh",
        spellings("final energy", "mwh")[1:],
    ),
    UnitColumn(
        "max_cycles",
        "Max cycles",
        "MWh drawn from the store in a day, over energy_mwh",
        "No limit",
        "per day",
        spellings("max cycles", "day"),
        "limit",
    ),
    UnitColumn("inflow_mw", "Inflow", "Natural inflow, which may be spilled", "0", "MW"),
]
