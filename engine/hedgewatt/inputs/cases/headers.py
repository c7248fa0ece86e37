"""The usual spellings of column headers, and what becomes of a column that has none of them."""

import difflib
import re
from collections.abc import Mapping, Sequence

from hedgewatt.inputs.cases.records import MAX_NAME_LENGTH, Place
from hedgewatt.inputs.cases.spelling import header_key, spellings
from hedgewatt.inputs.cases.unit_columns import UNIT_COLUMNS
from hedgewatt.inputs.prices.report import some

# A column with one of these words may bear on the schedule, so leaving it out with a note is not enough.
_WEIGHTY = re.compile(
    r"cost|price|ramp|min|max|mw|kw|limit|capacity|start|shut|init|commit|must|status|service|avail"
    r"|heatrate|vom|bus|node|tap|ratio|shift|outage|online|active|^up|^down|^c\d$"
)
_DESCRIPTIVE = ("note", "notes", "code", "comment", "comments")  # harmless, though near to known names

UNITS = {name: column.spellings for name, column in UNIT_COLUMNS.items()}
LINES = {
    "from_bus": spellings("from bus,from,f bus,bus from,bus0,from node"),
    "to_bus": spellings("to bus,to,t bus,bus to,bus1,to node"),
    "reactance_pu": spellings("reactance,x,br x", "pu"),
    "limit_mw": spellings(
        "limit,flow limit,line limit,capacity,rating,rate a,max,max flow,p max,f max", "mw mva"
    ),
}
AREAS = {"bus": spellings("bus,bus id,bus no,bus number,node"), "area": spellings("area,region,zone")}
PERIOD = spellings("period,hour,t,time,interval,he,hour ending,step,time period")
TOTAL = [*spellings("total,load,demand,total load,total demand,system load,sum", "mw"), "mw"]
SHAPE = spellings("shape,factor,load shape,load factor,multiplier,profile", "pu")

Spellings = Mapping[str, Sequence[str]]


def field_of(header: str, known: Spellings) -> str | None:
    key = "" if is_remark(header) or len(header) > MAX_NAME_LENGTH else header_key(header)
    return next((field for field, keys in known.items() if key in keys), None)


def is_remark(header: str) -> bool:
    """A spreadsheet's error values begin with # too, but stand for something that was lost."""
    return header.startswith("#") and not re.fullmatch(r"#N/[AV]|#[A-Z/0]+[!?]|##+", header)


def match_columns(place: Place, header: Sequence[str], known: Spellings, notes: list[str]) -> dict[str, int]:
    """Each field's position in the header."""
    position: dict[str, int] = {}
    unknown = []
    for index, text in enumerate(header):
        field = field_of(text, known)
        if field == "name" and field in position:  # tables often have an id too; the likelier name wins
            pair = sorted(
                (position[field], index), key=lambda at: known["name"].index(header_key(header[at]))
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
        _refuse_if_weighty(place, text, known)
    if unknown:
        notes.append(f"{place}: left out {some(map(repr, unknown))}, as no column of that name is known.")
    return position


def _refuse_if_weighty(place: Place, header: str, known: Spellings) -> None:
    fields = {key: field for field, keys in known.items() for key in keys if len(key) > 3}
    key = header_key(header)
    near = difflib.get_close_matches(key, fields, n=1, cutoff=0.75)
    if key not in _DESCRIPTIVE and (near or _WEIGHTY.search(key)):
        rename = f"If it holds {fields[near[0]]}, in those units, give it that name" if near else ""
        raise place.error(
            f"this column is not known. {rename or 'The known ones are ' + ', '.join(known)}. "
            "To leave it out, put # before its header.",
            column=header,
        )
