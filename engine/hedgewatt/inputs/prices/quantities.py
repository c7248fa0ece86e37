"""What a header says that its numbers are."""

import re
from dataclasses import dataclass
from enum import IntEnum

from hedgewatt.inputs.prices import words
from hedgewatt.inputs.prices.units import Unit, is_currency_pair, unit_in, without_unit

_FILLER = re.compile(
    r"(?i)(?<![^\W_])(?:day[-_ ]?ahead|real[-_ ]?time|da|dam|rt|(?:el)?spot|pool|market|clearing"
    r"|total|auction|auktion|settlement|point|locational|marginal|electricity|power|energy|hourly|in|per"
    r"|value|amount|\w*(?:price|preis)s?|prix|precio|prezzo|prijs|cena|pris|hinta|lb?mps?|prc|rrp|hoep|mcp|smp|spp"
    r"|rce)(?![^\W_])|エリアプライス|プライス"
)
_VOLUME_UNIT = re.compile(r"[(\[]\s*([kmg]wh?|%|°[cf])\s*[)\]]")


class Rank(IntEnum):
    """How well a column serves as the day-ahead price, best first."""

    DAY_AHEAD = 0
    PRICE = 1
    LATER_MARKET = 2
    ENERGY_PART = 3  # "system energy price" beside an LMP, but the price itself where it stands alone
    UNNAMED = 4  # a node's name, or a word such as "value"
    DOUBTFUL = 5  # holds a word such as "load", which a node's name may do too
    COMPONENT = 6
    OTHER = 7


@dataclass(frozen=True)
class Quantity:
    rank: Rank
    unit: Unit
    node: str  # what is left of the header without units and words for "price"

    @property
    def is_price(self) -> bool:
        return self.rank < Rank.UNNAMED


def names_price(header: str) -> bool:
    return words.says(words.PRICE, header) or words.has_word(words.PRICE_WORD, header)


def quantity(header: str) -> Quantity:
    unit = unit_in(header)
    rest = " ".join(_FILLER.sub(" ", without_unit(header[:300]).replace("_", " ")).split()).strip(" -:,/")
    rest = re.sub(r"^[(\[]([^()]*)[)\]]$", r"\1", re.sub(r"[(\[][\s/-]*[)\]]", "", rest).strip()).strip()
    if not unit.factor and (words.says(words.NEVER_PRICE, without_unit(header)) or is_currency_pair(header)):
        return Quantity(Rank.OTHER, unit, header)
    if not (unit or names_price(header)):
        return Quantity(_rank_of_other(header), unit, header)
    return Quantity(_rank_of_price(header), unit, rest if unit or not rest else header)


def _is_component(header: str) -> bool:
    return words.says(words.COMPONENT, header) or words.has_word(words.COMPONENT_WORD, header)


def _rank_of_price(header: str) -> Rank:
    spaced = " ".join(words.tokens(header))
    if _is_component(header) or words.key(without_unit(header)) == "energy":
        return Rank.COMPONENT
    if words.has_word(words.OTHER_PRODUCT_WORD, header):
        return Rank.OTHER
    if "energyprice" in words.key(header):
        return Rank.ENERGY_PART
    if words.LATER_MARKET.search(spaced):
        return Rank.LATER_MARKET
    return Rank.DAY_AHEAD if words.DAY_AHEAD.search(spaced) else Rank.PRICE


def _rank_of_other(header: str) -> Rank:
    tokens = words.tokens(header)
    if _is_component(header):
        return Rank.COMPONENT
    if _VOLUME_UNIT.search(words.folded(header)):
        return Rank.OTHER
    if not words.has_word(words.NOT_PRICE_WORD, header):
        return Rank.UNNAMED
    numbered = len(tokens) > 1 and tokens[-1].isdigit() and tokens[0] != "unnamed"  # "Wind 2" may be a node
    plain = all(words.NOT_PRICE_WORD.fullmatch(t) or words.QUALIFIER_WORD.fullmatch(t) for t in tokens)
    return Rank.OTHER if plain and not numbered else Rank.DOUBTFUL
