"""Which columns hold the prices, and which name the nodes."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from hedgewatt.errors import InputError
from hedgewatt.inputs.prices import words
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.options import question
from hedgewatt.inputs.prices.quantities import Quantity, Rank, names_price, quantity
from hedgewatt.inputs.prices.report import Log, some
from hedgewatt.inputs.tables import is_error
from hedgewatt.inputs.tables.numbers import is_gap, is_number

_FRACTION_FIRST = re.compile(r"-?\d+[.,]\d+\s*[^\d\s.,]")


@dataclass(frozen=True, kw_only=True)
class Roles:
    prices: dict[int, Quantity]  # one column in a long table, one for each node in a wide one
    node: int | None
    labels: tuple[int, ...]  # the other columns of text
    numeric: tuple[int, ...]


# Chooses the columns of a series that is no price, given the frame and the columns that tell the time.
ColumnPicker = Callable[[Frame, Collection[int], Log], Roles]


def sort_columns(frame: Frame, taken: Collection[int]) -> Roles:
    """The columns beside those `taken` for the time, with every named column of numbers under `prices`."""
    samples = {i: frame.sample(i) for i in range(len(frame.header)) if i not in taken}
    known = {i: [cell for cell in cells if not is_gap(cell)] for i, cells in samples.items()}
    node = _node_column(frame, known)
    numeric = [i for i, cells in known.items() if i != node and _holds_numbers(frame, i, cells)]
    numeric = [
        i for i in numeric if words.key(frame.header[i]) != "sequence"
    ]  # an auction's number is a label
    named = [i for i in numeric if frame.header[i] or not any(frame.header)]
    candidates = {
        i: quantity(frame.header[i]) for i in named if words.key(frame.header[i]) not in words.SUPERSEDED
    }
    labels = tuple(i for i, cells in samples.items() if cells and i != node and i not in numeric)
    return Roles(prices=candidates, node=node, labels=labels, numeric=tuple(numeric))


def find_roles(frame: Frame, taken: Collection[int], asked: str | None, log: Log) -> Roles:
    roles = sort_columns(frame, taken)
    candidates, node, labels, numeric = roles.prices, roles.node, roles.labels, roles.numeric
    if asked is not None:
        chosen = _asked_for(frame, candidates, asked)
    elif node is None:
        chosen = _wide_prices(frame, candidates, log)
    else:
        chosen = [_one_price(frame, candidates, _long_prices(frame, candidates, labels))]
    if len(chosen) > 1 and (
        unread := [
            name for i, name in enumerate(frame.header) if name and i not in taken and i not in numeric
        ]
    ):
        log.remarks.append(f"No numbers were found under {some(unread)}.")
    if others := [frame.name(i) for i in numeric if i not in chosen]:
        log.leave_out(f"the column{'s' * (len(others) > 1)} {some(others, 8)}", "not taken as the price")
    if len(chosen) == 1 and (node is not None or candidates[chosen[0]].is_price or others):
        log.price_columns.append(frame.name(chosen[0]))
    return replace(roles, prices={i: candidates[i] for i in chosen})


def _holds_numbers(frame: Frame, column: int, known: list[str]) -> bool:
    """Damaged prices count too, so that they are refused by row rather than dropped as text."""
    if not known:  # a node that was added late, or one that has no prices
        known = [cell for cell in frame.columns[column].texts.tolist() if not is_gap(cell)][:100]
        return any(map(is_number, known)) or (not known and bool(frame.columns[column].filled().any()))
    share = sum(
        is_number(cell) or is_error(cell) or bool(_FRACTION_FIRST.match(cell)) for cell in known
    ) / len(known)
    return share >= 0.5 or (share > 0 and quantity(frame.header[column]).is_price)


def _node_column(frame: Frame, known: dict[int, list[str]]) -> int | None:
    for pattern in words.NODES:
        for column, cells in known.items():
            if cells and words.says(pattern, frame.header[column]):
                # A node in a wide table may itself be called "Hub".
                has_fractions = any(is_number(cell) and not cell.isdecimal() for cell in cells)
                if not has_fractions:
                    return column
    return None


def _asked_for(frame: Frame, candidates: dict[int, Quantity], asked: str) -> list[int]:
    names = {column: frame.name(column) for column in candidates}
    found = [column for column, name in names.items() if name == asked]
    found = found or [column for column, name in names.items() if words.key(name) == words.key(asked)]
    if not found:
        if not names:
            raise _no_prices(frame)
        doubt = f"{frame.place} has no column of numbers called {asked!r}."
        raise question(doubt, "price_column", tuple(names.values()), file=frame.file)
    return found[:1]


def _long_prices(frame: Frame, candidates: dict[int, Quantity], labels: tuple[int, ...]) -> list[int]:
    if prices := [i for i, found in candidates.items() if found.is_price]:
        return prices
    # Where a column of text says "LMP", the numbers beside it are prices whatever their header.
    if any(quantity(cell).is_price for label in labels for cell in set(frame.sample(label)[:50])):
        values = [i for i in candidates if words.key(frame.header[i]) in ("mw", "value", "prc")]
        if values:
            return values
    return [i for i, found in candidates.items() if found.rank == Rank.UNNAMED]


def _one_price(frame: Frame, candidates: dict[int, Quantity], rivals: list[int]) -> int:
    """The best of several columns that could be one node's price."""
    if not rivals:
        raise _no_prices(frame)
    best = [i for i in rivals if candidates[i].rank == min(candidates[i].rank for i in rivals)]
    currencies = [candidates[i].unit.currency for i in best]
    one_price_converted = len({words.key(candidates[i].node) for i in best}) == 1 and all(currencies)
    if one_price_converted and "EUR" in currencies:
        best = [i for i in best if candidates[i].unit.currency == "EUR"]
    if one_price_converted and len({candidates[i].unit for i in best}) == len(best):
        best = best[:1]
    if len(best) > 1:
        doubt = f"{frame.place} has {len(best)} columns that could be the price."
        raise question(doubt, "price_column", tuple(map(frame.name, best)), file=frame.file)
    return best[0]


def _wide_prices(frame: Frame, candidates: dict[int, Quantity], log: Log) -> list[int]:
    unnamed = [i for i, found in candidates.items() if found.rank == Rank.UNNAMED]
    # Among names of nodes, a name such as "LOAD_ZONE_A" or "MEC" is one more node.
    nodes = [i for i, found in candidates.items() if unnamed and Rank.UNNAMED <= found.rank < Rank.OTHER]
    chosen = _price_of_each_node(frame, candidates)
    if not chosen:
        return nodes if any(frame.header) and nodes else [_one_price(frame, candidates, unnamed)]
    if any(candidates[i].unit for i in chosen):
        currencies = [candidates[i].unit.currency for i in chosen if candidates[i].unit.currency]
        main = max(currencies, key=lambda code: (currencies.count(code), code == "EUR"), default=None)
        return [i for i in chosen if candidates[i].unit.currency in (main, None)]
    # So is "SPP" or "Price Hill", but not plain "Price".
    plain = [frame.header[i] for i in chosen if not candidates[i].node]
    if plain and frame.profile.publisher:
        return chosen
    if any(words.says(words.PRICE, header) for header in plain):
        if unnamed:
            taken, dropped = some(map(frame.name, chosen)), some(map(frame.name, unnamed))
            log.notes.append(
                f"{taken} was taken as the price, and not {dropped}. --price-column takes another."
            )
        return chosen
    return sorted(chosen + nodes)


def _price_of_each_node(frame: Frame, candidates: dict[int, Quantity]) -> list[int]:
    prices = {i: found for i, found in candidates.items() if found.is_price}
    if any(found.unit and names_price(frame.header[i]) for i, found in prices.items()):
        # Beside "Price ($)", "Cost ($)" is just an amount of money.
        prices = {
            i: found for i, found in prices.items() if found.unit.factor or names_price(frame.header[i])
        }
    worst = max(Rank.PRICE, min((found.rank for found in prices.values()), default=Rank.PRICE))
    by_node: dict[str, list[int]] = {}
    for column, found in prices.items():
        if found.rank <= worst:
            by_node.setdefault(found.node, []).append(column)
    return [_one_price(frame, candidates, rivals) for rivals in by_node.values()]


def _no_prices(frame: Frame) -> InputError:
    return frame.without_prices(
        f"has no column of prices (its columns: {some(filter(None, frame.header), 8)}). "
        "Add one, or name the column with --price-column."
    )
