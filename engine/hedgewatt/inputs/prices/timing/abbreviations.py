"""Time zones as files abbreviate them."""

import re
from collections.abc import Iterable

from hedgewatt.inputs.prices.words import folded, key, tokens

OFFSET_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "bst": 1, "wet": 0, "west": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2},
    **{"eet": 2, "eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8},
    **{"pdt": -7, "aest": 10, "aedt": 11, "jst": 9, "nzst": 12, "nzdt": 13},
}
_ZONES = {
    "Europe/Berlin": "cet cest mez mesz cetcest",
    "Europe/Helsinki": "eet eest eeteest",
    "Europe/Lisbon": "wet wetwest",
    "Europe/London": "bst",
    "America/New_York": "ept edt",
    "America/Chicago": "cpt cdt",
    "America/Denver": "mpt mdt",
    "America/Los_Angeles": "ppt pdt",
    "Etc/GMT+5": "est",
    "Etc/GMT+6": "cst",
    "Etc/GMT+7": "mst",
    "Etc/GMT+8": "pst",
    "Australia/Brisbane": "aest",
    "Asia/Tokyo": "jst",
}


def fixed_zone(offset_minutes: int) -> str | None:
    """The zone database names whole hours only, and with the sign reversed."""
    hours, minutes = divmod(offset_minutes, 60)
    return None if minutes or not -12 <= hours <= 14 else f"Etc/GMT{-hours:+}" if hours else "UTC"


def zone_in_header(header: str) -> str | None:
    words = tokens(header)
    if named := next((zone for zone, names in _ZONES.items() if set(names.split()) & set(words)), None):
        return named
    if offset := re.search(r"(?:utc|gmt) ?([+-])(\d\d?):?(\d\d)?", folded(header)):
        return fixed_zone(int(offset[1] + "1") * (60 * int(offset[2]) + int(offset[3] or 0)))
    return "UTC" if re.search("utc|gmt|unix|epoch", key(header)) else None


def zone_in_titles(titles: Iterable[str]) -> str | None:
    """Only from a sentence about the table's times: the zone of a "printed at" line says nothing of them."""
    about_times = (
        t for t in titles if re.search(r"(?i)time|hours|zeit", t) and not re.search(r"\d\d:\d\d\b", t)
    )
    return next(filter(None, map(zone_in_header, about_times)), None)
