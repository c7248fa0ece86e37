"""Currency and energy unit, as headers and titles state them."""

import re
from dataclasses import dataclass

from hedgewatt.inputs.prices.words import PRICE, folded

_CODES = "eur|usd|gbp|chf|nok|sek|dkk|pln|czk|huf|ron|bgn|cad|aud|nzd|jpy|inr|brl|mxn|krw|sgd|uah"
_SIGNS = {
    "€": "EUR",
    "euro": "EUR",
    "euros": "EUR",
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

_ENERGY = re.compile(r"(?P<before>[^\s_()\[\],/-]*)[\s_]*(?P<per>/|per|pro|je)?[\s_]*(?P<size>[km])wh")
_CURRENCY = re.compile(rf"(?:(?<![a-z])|(?<=price))({_CODES})(?![a-z])|([€$£¥])")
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
    text = re.sub(r"[\s_]+(per|pro|je)[\s_]+", "/", folded(text))
    named = _CURRENCY.search(text)
    currency = named and (named[1] or "").upper() or (_SIGNS[named[2]] if named else None)
    in_cents = bool(re.search(r"(?<![a-zø])(cents?|ct|pence|[oø]re)(?![a-z])|¢", text))
    for match in _ENERGY.finditer(text):
        factor = 1000.0 if match["size"] == "k" else 1.0
        money = _PER_WORD.sub("", match["before"]).rstrip(".")
        money = PRICE.split(money)[-1] if PRICE.search(money) else money
        if money in _HUNDREDTHS or money in _CENTS or in_cents:
            return Unit(currency or _HUNDREDTHS.get(money), factor / 100)
        if money in _SIGNS or re.fullmatch(_CODES, money):
            return Unit(_SIGNS.get(money, money.upper()) if money != "$" else currency, factor)
        if match["per"] or PRICE.search(text):
            # Per kWh, an unknown sign may be a hundredth, which would be a hundredfold error.
            unknown = match["per"] and money and factor > 1 and not _CURRENCY.search(money)
            return Unit(currency, factor, money if unknown else None)
    return Unit(currency, unreadable="cents" if in_cents and PRICE.search(text) else None)


def without_unit(header: str) -> str:
    """What stands before the unit: "Belgium" of "Belgium [€/MWh] Calculated resolutions"."""
    for bracket in re.finditer(r"[(\[][^()\[\]]*[)\]]", header):
        if unit_in(bracket[0]):
            return header[: bracket.start()] if bracket.start() else header[bracket.end() :]
    header = re.sub(r"(?i)[^\s_]*[\s_]*(/|per)?[\s_]*[km]wh\w?", "", header)
    return re.sub(rf"(?i)(?:(?<![a-z])|(?<=price))({_CODES})(?![a-z])|[€$£¥]", "", header)
