"""Laying a user's dated inputs over a case's own."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Case
from hedgewatt.inputs.dated.measures import constant_price
from hedgewatt.inputs.dated.types import DatedInputs
from hedgewatt.inputs.names import find_name, offer, plain

_T = TypeVar("_T")


def with_dated(
    case: Case,
    fuel: Mapping[str, float | str | DatedInputs] | None = None,
    availability: DatedInputs | None = None,
    contracts: DatedInputs | None = None,
) -> Case:
    """A fuel is a number, text such as "3.2 USD/MMBtu", or a file. The name "" takes all that one holds."""
    layers = [_named_fuel(name, given) for name, given in sorted((fuel or {}).items(), key=lambda x: x[0])]
    layers += [layer for layer in (availability, contracts) if layer]
    dated = case.dated
    for layer in layers:
        dated = laid_over(dated, layer)
    return replace(case, dated=dated) if layers else case


def laid_over(under: DatedInputs, over: DatedInputs) -> DatedInputs:
    """A fuel, a unit's series and a contract replace those of the same name. Outages add up."""
    units = [*over.series, *over.profiles]
    replaced = {plain(contract.name) for contract in over.contracts}
    return DatedInputs(
        fuels=_without(under.fuels, over.fuels) | dict(over.fuels),
        outages=tuple(dict.fromkeys(under.outages + over.outages)),
        series=_without(under.series, units) | dict(over.series),
        profiles=_without(under.profiles, units) | dict(over.profiles),
        contracts=tuple(c for c in under.contracts if plain(c.name) not in replaced) + over.contracts,
        notes=tuple(dict.fromkeys(under.notes + over.notes)),
        remarks=tuple(dict.fromkeys(under.remarks + over.remarks)),
    )


def _without(by_name: Mapping[str, _T], names: Iterable[str]) -> dict[str, _T]:
    dropped = {find_name(name, by_name) for name in names}
    return {name: value for name, value in by_name.items() if name not in dropped}


def _named_fuel(name: str, given: float | str | DatedInputs) -> DatedInputs:
    if not isinstance(given, DatedInputs):
        return DatedInputs(fuels={name: constant_price(name, given)})
    if not name:
        return given
    found = next(iter(given.fuels)) if len(given.fuels) == 1 else find_name(name, given.fuels)
    if found is None:
        raise InputError(
            f"The file given for the fuel {name!r} holds several fuels, but none of that name. "
            f"{offer(name, given.fuels)} Or rename the one that you mean in the file.",
            setting="fuel",
        )
    return replace(given, fuels={name: given.fuels[found]})
