"""The usual spellings of column headers, and what becomes of a column that has none of them."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence

from hedgewatt.inputs.cases.records import MAX_NAME_LENGTH, Place
from hedgewatt.inputs.prices.report import some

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
# A column with one of these words may bear on the schedule, so leaving it out with a note is not enough.
_WEIGHTY = re.compile(
    r"cost|price|ramp|min|max|mw|kw|limit|capacity|start|shut|init|commit|must|status|service|avail"
    r"|heatrate|vom|bus|node|tap|ratio|shift|outage|online|active|^up|^down|^c\d$"
)
_DESCRIPTIVE = ("note", "notes", "code", "comment", "comments")  # harmless, though near to known names
# Signs that are dropped with the punctuation would change what a column means.
_SIGNS = str.maketrans({"_": " ", "%": " pct ", "¢": " cent "})


def header_key(header: str) -> str:
    """The header without case, spacing, punctuation or currency: 'Max. (MW)' gives 'maxmw'."""
    text = _CURRENCY.sub(" ", unicodedata.normalize("NFKC", header).casefold().translate(_SIGNS))
    words = re.findall(r"[^\W_]+", text)
    return "".join(_SHORTER.get(word, word) for word in words if word not in _FILLERS)


def _spellings(stems: str, units: str = "") -> list[str]:
    """Only the listed units may follow a stem, so that 'Max (kW)' is never read as MW."""
    return [header_key(stem + " " + unit) for stem in stems.split(",") for unit in ["", *units.split()]]


_RAMP_UP = "ramp up,ramp up rate,ramp up limit,ramp rate up,up ramp,max ramp up,ru,rur"
_RAMP_DOWN = "ramp down,ramp down rate,ramp down limit,ramp rate down,down ramp,max ramp down,rd,rdr"
_RAMP = "ramp,ramp rate,ramp limit,ramping,max ramp"

UNITS = {
    "name": _spellings(
        "name,unit name,generator name,gen name,unit,generator,gen,unit id,gen id,plant name,plant,id"
    ),
    "bus": _spellings("bus,bus id,bus no,bus number,bus name,gen bus"),
    "price_node": _spellings(
        "price node,pricing node,pnode,settlement point,price zone,bidding zone,node,hub,zone"
    ),
    "p_min_mw": _spellings(
        "p min,min,pg min,mw min,eco min,min output,min power,min generation,min load,min stable level",
        "mw",
    ),
    "p_max_mw": _spellings(
        "p max,max,pg max,mw max,eco max,max output,max power,max generation,max capacity,capacity,p nom",
        "mw",
    ),
    "cost_fixed": [*_spellings("cost fixed,fixed cost,no load cost,no load,c0,a,cost a", "h"), "ch"],
    "cost_linear": _spellings(
        "cost linear,linear cost,marginal cost,variable cost,energy cost,srmc,cost,c1,b,cost b", "mwh"
    ),
    "cost_quadratic": [
        *_spellings("cost quadratic,quadratic cost,c2,c,cost c", "mw2h mw2 mwh2"),
        "amw2h",
        "amw2",
        "amwh2",
    ],
    "cost_points": _spellings("cost points,cost curve,piecewise cost"),
    "ramp_up_mw_per_h": _spellings(_RAMP_UP, "mw/h"),
    "ramp_down_mw_per_h": _spellings(_RAMP_DOWN, "mw/h"),
    "ramp_mw_per_h": _spellings(_RAMP, "mw/h"),
    "ramp_up_mw_per_min": [key + "mwmin" for key in _spellings(_RAMP_UP)],
    "ramp_down_mw_per_min": [key + "mwmin" for key in _spellings(_RAMP_DOWN)],
    "ramp_mw_per_min": [key + "mwmin" for key in _spellings(_RAMP)],
    "initial_mw": _spellings("initial mw")
    + _spellings("initial output,initial power,p0,p init,p initial", "mw"),
    "committable": _spellings("committable,can stop"),
    "start_cost": _spellings("start cost,start up cost,start up", "start"),
    "min_up_h": _spellings("min up,min up time,min on,min on time,min run time,mut", "h"),
    "min_down_h": _spellings("min down,min down time,min off,min off time,mdt", "h"),
    "initial_status_h": _spellings("initial status,initial state,init status", "h"),
}
LINES = {
    "from_bus": _spellings("from bus,from,f bus,bus from,bus0,from node"),
    "to_bus": _spellings("to bus,to,t bus,bus to,bus1,to node"),
    "reactance_pu": _spellings("reactance,x,br x", "pu"),
    "limit_mw": _spellings(
        "limit,flow limit,line limit,capacity,rating,rate a,max,max flow,p max,f max", "mw mva"
    ),
}
AREAS = {"bus": _spellings("bus,bus id,bus no,bus number,node"), "area": _spellings("area,region,zone")}
PERIOD = _spellings("period,hour,t,time,interval,he,hour ending,step,time period")
TOTAL = [*_spellings("total,load,demand,total load,total demand,system load,sum", "mw"), "mw"]
SHAPE = _spellings("shape,factor,load shape,load factor,multiplier,profile", "pu")

Spellings = Mapping[str, Sequence[str]]


def field_of(header: str, spellings: Spellings) -> str | None:
    key = "" if is_remark(header) or len(header) > MAX_NAME_LENGTH else header_key(header)
    return next((field for field, keys in spellings.items() if key in keys), None)


def is_remark(header: str) -> bool:
    """A spreadsheet's error values begin with # too, but stand for something that was lost."""
    return header.startswith("#") and not re.fullmatch(r"#N/[AV]|#[A-Z/0]+[!?]|##+", header)


def match_columns(
    place: Place, header: Sequence[str], spellings: Spellings, notes: list[str]
) -> dict[str, int]:
    """Each field's position in the header."""
    position: dict[str, int] = {}
    unknown = []
    for index, text in enumerate(header):
        field = field_of(text, spellings)
        if field == "name" and field in position:  # tables often have an id too; the likelier name wins
            pair = sorted(
                (position[field], index), key=lambda at: spellings["name"].index(header_key(header[at]))
            )
            position[field] = pair[0]
            notes.append(f"{place}: units are named by {header[pair[0]]!r}, not by {header[pair[1]]!r}.")
        elif field in position:
            both = f"{header[position[field]]!r} and {text!r} both stand for {field}"
            raise place.error(f"{both}. Keep one; put # before the other's header.", column=text)
        elif field is not None:
            position[field] = index
        else:
            unknown.append(text)
    for text in unknown:
        _refuse_if_weighty(place, text, spellings)
    if unknown:
        notes.append(f"{place}: left out {some(map(repr, unknown))}, as no column of that name is known.")
    return position


def _refuse_if_weighty(place: Place, header: str, spellings: Spellings) -> None:
    fields = {key: field for field, keys in spellings.items() for key in keys if len(key) > 3}
    key = header_key(header)
    near = difflib.get_close_matches(key, fields, n=1, cutoff=0.75)
    if key not in _DESCRIPTIVE and (near or _WEIGHTY.search(key)):
        rename = f"If it holds {fields[near[0]]}, in those units, give it that name" if near else ""
        raise place.error(
            f"this column is not known. {rename or 'The known ones are ' + ', '.join(spellings)}. "
            "To leave it out, put # before its header.",
            column=header,
        )
