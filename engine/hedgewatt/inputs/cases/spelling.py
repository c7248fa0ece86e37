"""Headers, reduced to what tells them apart."""

import re
import unicodedata

_CURRENCY = re.compile(r"\b(?:us\$|(?:usd|eur|euros?|gbp|aud|cad|nzd|chf|nok|sek|dkk|pln|inr|cny|jpy)\b)")
_SHORTER = {
    "maximum": "max",
    "minimum": "min",
    "minute": "min",
    "hour": "h",
    "hours": "h",
    "hr": "h",
    "hrs": "h",
}
_FILLERS = ("per", "in")
# Signs that are dropped with the punctuation would change what a column means.
_SIGNS = str.maketrans({"_": " ", "%": " pct ", "¢": " cent "})


def header_key(header: str) -> str:
    """The header without case, spacing, punctuation or currency: 'Max. (MW)' gives 'maxmw'."""
    text = _CURRENCY.sub(" ", unicodedata.normalize("NFKC", header).casefold().translate(_SIGNS))
    words = re.findall(r"[^\W_]+", text)
    return "".join(_SHORTER.get(word, word) for word in words if word not in _FILLERS)


def spellings(stems: str, units: str = "") -> list[str]:
    """Only the listed units may follow a stem, so that 'Max (kW)' is never read as MW."""
    return [header_key(stem + " " + unit) for stem in stems.split(",") for unit in ["", *units.split()]]
