"""What a publisher's files take for granted and their content cannot tell. One entry a publisher."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hedgewatt.inputs.prices.options import DateOrder, DecimalMark, Stamp
from hedgewatt.inputs.prices.words import key


@dataclass(frozen=True)
class Profile:
    publisher: str = ""
    signature: str = ""  # patterns, apart by spaces, each of which is the key of some header
    date_order: DateOrder | None = None
    timezone: str | None = None
    stamp: Stamp | None = None
    currency: str | None = None
    hour_25_is_the_repeat: bool = False
    ends_below_an_hour: bool = False  # hourly files give starts, and real-time files ends
    prices: str | None = None  # a pattern for the keys of the price columns, where no word marks them
    # The rest come from a history that the file extends.
    has_precedent: bool = False
    decimal: DecimalMark | None = None
    clock: str | None = None  # a zone whose clocks change as the market's do
    period_minutes: int | None = None  # the longest that a period can be


_US: DateOrder = "month-first"
PROFILES = (
    Profile("AEMO", "settlementdate rrp", None, "Australia/Brisbane", "end", "AUD"),
    Profile("AESO", "datehe price", _US, "America/Edmonton", currency="CAD"),
    Profile(
        "CAISO", "oprdt oprhr|hourending", _US, "America/Los_Angeles", None, "USD", hour_25_is_the_repeat=True
    ),
    Profile(
        "CENACE", "fecha hora zonadecarga|clavedelnodo|clvnodo", "day-first", currency="MXN", prices="pml"
    ),
    Profile("Elexon", "settlementdate settlementperiod", "day-first", "Europe/London", currency="GBP"),
    Profile("ENTSO-E", "mtu(ces?t|utc|eet|wet).*", "day-first"),
    Profile("ENTSO-E", "datetime resolutioncode areatypecode", None, "UTC"),
    Profile("ERCOT", "deliverydate settlementpointprice|busname", _US, "America/Chicago", currency="USD"),
    Profile("GME", "data ora pun", "day-first", "Europe/Rome", currency="EUR"),
    Profile("IESO", "hour hoep", None, "Etc/GMT+5", currency="CAD"),
    Profile("IESO", "deliverydate pricinghour", None, "Etc/GMT+5", currency="CAD"),
    Profile("ISO-NE", "hrend|hourending dademand|locationid", _US, "America/New_York", currency="USD"),
    Profile("JEPX", "受渡日 時刻コード", None, "Asia/Tokyo"),
    Profile("MISO", "node type value hourending", _US, "Etc/GMT+5", currency="USD"),
    Profile("NYISO", "timestamp ptid lbmp.*", _US, "America/New_York", None, "USD", ends_below_an_hour=True),
    Profile("PJM", "datetimebeginningept", _US, "America/New_York", currency="USD"),
    Profile(
        "REE", "dia hora pcb|gen", "day-first", "Europe/Madrid", currency="EUR", prices="pcb|cym|gen|noc|vhc"
    ),
    Profile("SPP", "gmtintervalend settlementlocation.*", _US, "America/Chicago", currency="USD"),
)


def profile_for(header: Sequence[str]) -> Profile:
    keys = [key(name) for name in header[:50]]
    for profile in PROFILES:
        if all(any(re.fullmatch(pattern, name) for name in keys) for pattern in profile.signature.split()):
            return profile
    return Profile()
