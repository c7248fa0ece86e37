"""What a publisher's files take for granted and their content cannot tell. One entry a publisher."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hedgewatt.inputs.prices.options import DateOrder, Stamp
from hedgewatt.inputs.prices.words import key


@dataclass(frozen=True)
class Profile:
    publisher: str = ""
    signature: str = ""  # searched in the headers' keys, joined by commas
    date_order: DateOrder | None = None
    timezone: str | None = None
    stamp: Stamp | None = None
    currency: str | None = None
    hour_25_is_the_repeat: bool = False


_US = "month-first"
PROFILES = (
    Profile("AEMO", r"settlementdate,.*\brrp\b", None, "Australia/Brisbane", "end", "AUD"),
    Profile("AESO", r"^datehe,price", _US, "America/Edmonton", currency="CAD"),
    Profile("CAISO", r"oprdt,oprhr", _US, "America/Los_Angeles", currency="USD", hour_25_is_the_repeat=True),
    Profile("Elexon", r"settlementdate,.*settlementperiod", "day-first", "Europe/London", currency="GBP"),
    Profile("ENTSO-E", r"^mtu(ces?t|utc|eet|wet)", "day-first"),
    Profile("ERCOT", r"deliverydate,.*settlementpointprice", _US, "America/Chicago", currency="USD"),
    Profile("GME", r"^data,ora,.*\bpun\b", "day-first", "Europe/Rome", currency="EUR"),
    Profile("IESO", r"hour,hoep", None, "Etc/GMT+5", currency="CAD"),
    Profile(
        "ISO New England", r"hrend,dademand|hourending,locationid", _US, "America/New_York", currency="USD"
    ),
    Profile("JEPX", r"^受渡日,時刻コード", None, "Asia/Tokyo"),
    Profile("MISO", r"node,type,value,hourending", _US, "Etc/GMT+5", currency="USD"),
    Profile("NYISO", r"timestamp,.*ptid,lbmp", _US, "America/New_York", currency="USD"),
    Profile("PJM", r"datetimebeginningept", _US, "America/New_York", currency="USD"),
    Profile("SPP", r"gmtintervalend,.*settlementlocation", _US, "America/Chicago", currency="USD"),
)


def profile_for(header: Sequence[str]) -> Profile:
    keys = ",".join(map(key, header[:50]))
    return next((profile for profile in PROFILES if re.search(profile.signature, keys)), Profile())
