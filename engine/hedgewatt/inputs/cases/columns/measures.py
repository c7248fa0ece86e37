"""The measures in which a user's column may be written, and how each converts."""

from dataclasses import dataclass

from hedgewatt.inputs.cases.spelling import header_key

MMBTU_PER_MWH = 3.412142
TONNES_PER_LB = 0.45359237e-3
TECHNOLOGY = "technology"


@dataclass(frozen=True)
class Measure:
    """A cell times `factor`, times the unit's `of` if there is one, is in the column's own measure."""

    name: str
    factor: float = 1.0
    of: str | None = None  # a column, or "fuel": the MWh of fuel in a MWh of output
    also: tuple[str, ...] = ()


def _shares(of: str) -> list[Measure]:
    return [Measure("fraction", 1, of, ("pu",)), Measure("%", 0.01, of, ("percent",))]


_PER_MW = Measure("per MW", 1, "p_max_mw")
_OTHERS = {
    "MW": [Measure("kW", 1e-3), Measure("GW", 1e3), Measure("negative MW", -1), *_shares("p_max_mw")],
    "MW/h": [
        Measure("MW/min", 60, also=("per minute",)),
        Measure("fraction/h", 1, "p_max_mw", ("fraction", "pu", "pu/h")),
        Measure("fraction/min", 60, "p_max_mw", ("pu/min",)),
        Measure("%/h", 0.01, "p_max_mw", ("%",)),
        Measure("%/min", 0.6, "p_max_mw"),
    ],
    "MWh": [
        Measure("kWh", 1e-3),
        Measure("GWh", 1e3),
        Measure("hours", 1, "p_max_mw"),
        *_shares("energy_mwh"),
    ],
    "h": [Measure("minutes", 1 / 60, also=("min",)), Measure("days", 24, also=("d",))],
    "per MWh": [Measure("per kWh", 1e3)],
    "per h": [_PER_MW],
    "per start": [_PER_MW],
    "fuel": [_PER_MW],
    "fraction": [Measure("%", 0.01, also=("percent",))],
    "MMBtu/MWh": [
        Measure("Btu/kWh", 1e-3),
        Measure("GJ/MWh", MMBTU_PER_MWH / 3.6),
        Measure("kJ/kWh", MMBTU_PER_MWH / 3600),
    ],
    "t/MWh": [
        Measure("kg/MWh", 1e-3, also=("g/kWh",)),
        Measure("lb/MWh", TONNES_PER_LB),
        Measure("t/MWh fuel", 1, "fuel", ("t/MWh of fuel",)),
        Measure("kg/MMBtu", 1e-3 * MMBTU_PER_MWH, "fuel"),
        Measure("lb/MMBtu", TONNES_PER_LB * MMBTU_PER_MWH, "fuel"),
    ],
}


def measures_of(column: str, own: str) -> list[Measure]:
    """The column's own measure comes first."""
    if column == "kind":
        return [Measure("kind"), Measure(TECHNOLOGY)]
    others = [measure for measure in _OTHERS.get(own, ()) if measure.of != column]
    return [Measure(own, also=("MW", "per hour") if own == "MW/h" else ()), *others] if own else []


def find_measure(text: str, measures: list[Measure]) -> Measure | None:
    key = header_key(text)
    return next((m for m in measures if key in map(header_key, (m.name, *m.also))), None)
