"""Which price each unit earns."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Ints
from hedgewatt.errors import InputError
from hedgewatt.inputs.case import Case, Unit
from hedgewatt.inputs.prices.report import some
from hedgewatt.notices import Notice
from hedgewatt.settings import Settings


@dataclass(frozen=True, eq=False)
class NodeMap:
    nodes: tuple[str, ...]  # those with a unit, in the order of the prices
    node_of_unit: Ints
    notices: tuple[Notice, ...]


def map_nodes(case: Case, available: Sequence[str], settings: Settings) -> NodeMap:
    """The user's own mapping comes first, then a lone node, then `price_node`, then the unit's bus."""
    chosen = _user_choices(case, available, settings)
    unchosen = [unit for unit in case.units if unit.name not in chosen]
    chosen |= {unit.name: _node_from_case(unit, available) for unit in unchosen}
    used = set(chosen.values())
    nodes = tuple(node for node in available if node in used)
    indices = np.array([nodes.index(chosen[unit.name]) for unit in case.units], dtype=np.int64)
    return NodeMap(nodes, indices, _lone_node_notices(unchosen, available))


def find_name(name: str, names: Sequence[str]) -> str | None:
    """`name` as `names` spells it: letter case and spacing count only where they tell two apart."""
    if name in names:
        return name
    alike = [other for other in names if _plain(other) == _plain(name)]
    return alike[0] if len(alike) == 1 else None


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _user_choices(case: Case, available: Sequence[str], settings: Settings) -> dict[str, str]:
    def known(node: str, setting: str) -> str:
        found = find_name(node, available)
        if found is None:
            raise InputError(f"The prices have no node {node!r}. {_offer(node, available)}", setting=setting)
        return found

    units = [unit.name for unit in case.units]
    chosen = {} if settings.node is None else dict.fromkeys(units, known(settings.node, "node"))
    for name, node in settings.unit_nodes.items():
        unit = find_name(name, units)
        if unit is None:
            raise InputError(
                f"Node {node!r} is given to unit {name!r}, but the case has no such unit. "
                f"{_offer(name, units)}",
                setting="unit_nodes",
            )
        chosen[unit] = known(node, "unit_nodes")
    return chosen


def _node_from_case(unit: Unit, available: Sequence[str]) -> str:
    if len(available) == 1:
        return available[0]
    names = [unit.price_node] if unit.price_node else [unit.bus, f"bus{unit.bus}"] if unit.bus else []
    for name in names:
        if found := find_name(name, available):
            return found
    fault = (
        f"is priced at node {unit.price_node!r}, which the prices do not have"
        if unit.price_node
        else f"has no price_node, and the prices have {len(available)} nodes"
    )
    raise InputError(
        f"Unit {unit.name!r} {fault}. {_offer(unit.price_node or '', available)} Put the node in the "
        f"price_node column of the units table, or choose it with --node NODE or --node {unit.name}=NODE.",
        table="units",
        column="price_node",
        setting="node",
    )


def _offer(wanted: str, names: Sequence[str]) -> str:
    close = difflib.get_close_matches(wanted, names, n=1)
    guess = f"Did you mean {close[0]!r}? " if close else ""
    return f"{guess}Choose from {some(names, 20)}."


def _lone_node_notices(units: Sequence[Unit], available: Sequence[str]) -> tuple[Notice, ...]:
    named = dict.fromkeys(unit.price_node for unit in units if unit.price_node)
    missing = [node for node in named if find_name(node, available) is None]
    if not missing:
        return ()
    message = (
        f"The prices have one node, {available[0]}, so every unit earns that price, "
        f"although the case names {some(missing)}."
    )
    return (Notice("one_node", message),)
