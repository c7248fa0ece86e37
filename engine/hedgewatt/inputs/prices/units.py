"""Currency and energy unit, as headers and titles state them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from hedgewatt.inputs.prices.words import PRICE, folded

_CODES = "eur|usd|gbp|chf|nok|sek|dkk|pln|czk|huf|ron|bgn|cad|aud|nzd|jpy|inr|brl|mxn|krw|sgd|uah|try"
_SIGNS = {
    "€": "EUR",
    "$": "$",
    "£": "GBP",
    "¥": "JPY",
    "円": "JPY",
    "yen": "JPY",
}
_SIGNS |= {"zł": "PLN", "kc": "CZK", "rs": "INR", "r$": "BRL", "tl": "TRY", "kr": "kr"}
_HUNDREDTHS = {"p": "GBP", "pence": "GBP", "rp": "CHF", "gr": "PLN", "snt": "EUR"}
_HUNDREDTHS |= dict.fromkeys(("eurocent", "eurocents", "eurct", "ceur", "c€", "€ct", "€c", "€cent"), "EUR")
_CENTS = ("c", "ct", "cts", "cent", "cents", "¢", "ore", "øre")

_ENERGY = re.compile(
    r"(?P<before>[^\s_()\[\],/-]*)[\s_]*(?P<per>/|per|pro|je)?[\s_]*(?P<size>[km])[\s_.-]?wh"
)
_CURRENCY = re.compile(rf"(?:(?<![a-z])|(?<=price))({_CODES})(?![a-z])|(?<![a-z])r\$|[€$£¥]")
_CENTS_OF = re.compile(r"(?<![a-z])(cents?|ct)[\s_.(]*(de )?(eur|usd|€|\$)")
_PER_WORD = re.compile(r"(per|pro|je)$")


@dataclass(frozen=True)
class Unit:
    currency: str | None = None
    factor: float | None = None  # to whole currency per MWh; None where no energy unit is stated
    unreadable: str | None = None  # the money in "money/kWh", where it is none that is known

    def __bool__(self) -> bool:
        return self != Unit()

    def otherwise(self, other: "Unit") -> "Unit":
        """This unit, with `other` supplying what it does not state."""
        stated = self if self.factor else other
        return Unit(self.currency or other.currency, stated.factor, stated.unreadable)


def unit_in(text: str) -> Unit:
    """The price unit that a text states. A bare "MWh" is a volume, and states none."""
    text = re.sub(r"([km])(?:ilo|ega)watt[\s_-]*(?:hour|stunde)", r"\1wh", folded(text))
    text = re.sub(r"[\s_]+(per|pro|je)[\s_]+", "/", text.replace("dollars", "$"))
    text = re.sub(r"(?<![a-z])euros?(?![a-z])", "eur", text)
    named = _CURRENCY.search(text)
    currency = _SIGNS.get(named[0], named[0].upper()) if named else None
    for match in _ENERGY.finditer(text):
        per_kwh = match["size"] == "k"
        factor = 1000.0 if per_kwh else 1.0
        money = PRICE.split(_PER_WORD.sub("", match["before"]).rstrip("."))[-1]
        is_hundredth = (money in _HUNDREDTHS or money in _CENTS) and (per_kwh or match["per"])
        if is_hundredth or (per_kwh and _CENTS_OF.search(text)):
            return Unit(currency or _HUNDREDTHS.get(money), factor / 100)
        if money in _SIGNS or re.fullmatch(_CODES, money):
            return Unit(currency or _SIGNS.get(money, money.upper()), factor)
        if match["per"] or PRICE.search(text):
            # Per kWh, an unknown sign may be a hundredth, which would be a hundredfold error.
            unknown = match["per"] and per_kwh and money and not _CURRENCY.search(money)
            return Unit(currency, factor, money if unknown else None)
    in_cents = PRICE.search(text) and re.search(r"(?<![a-z])(cents|pence)|¢|\((ct|cent)\)", text)
    return Unit(currency, unreadable="cents" if in_cents else None)


def unit_in_remarks(remarks: Iterable[str]) -> Unit:
    """The unit that titles or footers state for the whole table."""
    units = list(dict.fromkeys(unit for unit in map(unit_in, remarks) if unit.factor))
    if len({unit.factor for unit in units}) > 1 or len({unit.currency for unit in units} - {None}) > 1:
        return Unit(factor=1.0, unreadable="the titles name several")
    return max(units, key=lambda unit: bool(unit.currency), default=Unit())


def is_currency_pair(text: str) -> bool:
    """As in the header of an exchange rate: EURUSD, usd_try, NOK per EUR."""
    return bool(
        re.search(rf"(?<![a-z])({_CODES})[\W_]*(per|to|in)?[\W_]*(?!\1)({_CODES})(?![a-z])", folded(text))
    )


def without_unit(header: str) -> str:
    """What stands before the unit: "Belgium" of "Belgium [€/MWh] Calculated resolutions"."""
    for bracket in re.finditer(r"[(\[][^()\[\]]*[)\]]", header):
        if unit_in(bracket[0]):
            return header[: bracket.start()] if bracket.start() else header[bracket.end() :]
    header = re.sub(r"(?i)[^\s_]*[\s_]*(/|per)?[\s_]*[km][\s_.-]?wh\w?", "", header)
    return re.sub(rf"(?i)(?:(?<![a-z])|(?<=price))({_CODES})(?![a-z])|[€$£¥]", "", header)
