"""A fleet, with its network and load where it has them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from hedgewatt.aliases import Floats
from hedgewatt.inputs.dated.types import DatedInputs
from hedgewatt.inputs.day import DayInputs
from hedgewatt.notices import Notice

Kind = Literal["thermal", "storage", "renewable"]
Points = tuple[tuple[float, float], ...]


@dataclass(frozen=True, kw_only=True)
class Unit:
    """A thermal unit, a store or a renewable. Output is signed: negative MW buys.

    While it is on, an hour at P MW costs `cost_fixed + cost_linear P + cost_quadratic P^2`, plus the
    convex curve through `cost_points` (MW, cost per hour), whose end pieces continue past its ends,
    plus its fuel and carbon. A store's only cost is `cost_linear` for each MWh discharged.
    """

    name: str
    p_max_mw: float
    cost_linear: float = 0.0
    bus: str | None = None
    price_node: str | None = None
    p_min_mw: float = 0.0
    cost_fixed: float = 0.0
    cost_quadratic: float = 0.0
    cost_points: Points = ()
    ramp_up_mw_per_h: float = math.inf
    ramp_down_mw_per_h: float = math.inf
    initial_mw: float | None = None
    committable: bool = False
    start_cost: float = 0.0
    min_up_h: float = 0.0
    min_down_h: float = 0.0
    initial_status_h: float | None = None  # hours on; negative: hours off
    initially_out: bool = False  # an outage held it off until the day began
    kind: Kind = "thermal"
    start_costs: Points = ()  # (hours off, cost), both rising; the first holds below its hours too
    start_limit_mw: float | None = None  # None: the larger of p_min_mw and one period's ramp
    stop_limit_mw: float | None = None

    # Fuel is counted in MWh where there is an efficiency, and otherwise in MMBtu.
    fuel: str | None = None
    fuel_price: float | None = None  # used where no price is given for `fuel`
    heat_rate: float | None = None
    efficiency: float | None = None
    fuel_points: Points = ()  # (MW, fuel per hour), convex; it adds to the other fuel
    no_load_fuel: float = 0.0
    start_fuel: float = 0.0
    start_fuels: Points = ()  # (hours off, fuel), in place of start_fuel as start_costs is of start_cost
    co2_t_per_mwh: float = 0.0

    # A store's. The reader has filled in the empty cells.
    charge_max_mw: float = 0.0
    energy_mwh: float = 0.0
    min_mwh: float = 0.0
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    initial_mwh: float = 0.0
    final_mwh: float = 0.0
    max_cycles: float = math.inf
    inflow_mw: float = 0.0

    @property
    def burns_fuel(self) -> bool:
        """Without any use of fuel, `fuel` is only a label."""
        running = self.heat_rate or self.efficiency or self.fuel_points or self.no_load_fuel
        return bool(running or self.start_fuel or self.start_fuels)

    @property
    def initially_on(self) -> bool | None:
        """The state before period 1. None: unknown, so period 1 takes either state at no cost."""
        if self.initial_status_h is not None:
            return self.initial_status_h > 0
        return None if self.initial_mw is None else self.initial_mw > 0


@dataclass(frozen=True, kw_only=True)
class Line:
    from_bus: str
    to_bus: str
    reactance_pu: float
    limit_mw: float = math.inf


@dataclass(frozen=True, eq=False)
class Load:
    """The most that may be served. A load without buses has one column, the total."""

    buses: tuple[str, ...]
    mw: Floats  # [period, bus], never negative


@dataclass(frozen=True, kw_only=True, eq=False)
class Case:
    """With lines, every unit has a bus and the load is given by bus."""

    name: str
    units: tuple[Unit, ...]
    lines: tuple[Line, ...] = ()
    load: Load | None = None
    areas: Mapping[str, str] = field(default_factory=dict)  # bus -> area
    notes: tuple[str, ...] = ()  # what the reader assumed or left out
    notices: tuple[Notice, ...] = ()  # the same, where it has a code, a remedy or a severity of its own
    currency: str | None = None  # of the costs, where the files state it
    dated: DatedInputs = field(default_factory=DatedInputs)  # emptied once the case is lined up with a day
    day: DayInputs = field(default_factory=DayInputs)  # filled in then

    @property
    def asset_names(self) -> list[str]:
        """Of the units, then of the contracts."""
        names = [unit.name for unit in self.units] + [contract.name for contract in self.dated.contracts]
        return list(dict.fromkeys(names))

    @property
    def buses(self) -> tuple[str, ...]:
        """Every bus that a line, a unit or the load names, in order of first mention."""
        names = [bus for line in self.lines for bus in (line.from_bus, line.to_bus)]
        names += [unit.bus for unit in self.units if unit.bus is not None]
        names += self.load.buses if self.load else ()
        return tuple(dict.fromkeys(names))
