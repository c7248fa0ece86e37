"""The time zone that a table names: in a header, a title or a column."""

import re

import numpy as np

from hedgewatt.aliases import Ints
from hedgewatt.inputs.prices.clock import DAY, to_wall
from hedgewatt.inputs.prices.report import Log
from hedgewatt.inputs.prices.timing.abbreviations import zone_in_header, zone_in_titles
from hedgewatt.inputs.prices.timing.cells import TimeCells
from hedgewatt.inputs.prices.timing.dates import ORDERS, day_numbers
from hedgewatt.inputs.prices.timing.stamps import parse_stamps
from hedgewatt.inputs.prices.timing.timeline import Timeline
from hedgewatt.zones import zone_names


def stated_zone(cells: TimeCells, timeline: Timeline) -> str | None:
    """The zone of the local times."""
    frame = cells.frame
    in_header = zone_in_header(frame.header[timeline.written.column])
    return in_header or _zone_in_column(cells) or zone_in_titles(frame.places.origins[0].titles)


def zone_in_other_column(cells: TimeCells, utc: Ints, log: Log) -> str | None:
    """The market's zone, where a column names it or gives the delivery day by its clock."""
    frame, roles, named = cells.frame, cells.roles, _zone_in_column(cells)
    if named:
        return named
    for column in sorted(roles.columns.difference(*(account.required for account in roles.accounts))):
        zone = zone_in_header(" ".join(re.findall(r"[A-Z]{3,}|[A-Z]?[a-z]+|[+-]\d+", frame.header[column])))
        if zone and zone != "UTC":
            some_rows = frame.spread_rows()
            points = parse_stamps(frame.columns[column].cells(some_rows), numbers_too=True).first
            days = to_wall(zone, utc[some_rows])[0] // DAY
            if any(np.array_equal(day_numbers(points, order), days) for order in ORDERS):
                log.remarks.append(f"The market's clock was taken from {frame.name(column)}.")
                return zone
    return None


def _zone_in_column(cells: TimeCells) -> str | None:
    names = set() if cells.roles.zone is None else set(cells.frame.sample(cells.roles.zone))
    name = names.pop() if len(names) == 1 else ""
    return name if "/" in name and "UTC" not in name and name in zone_names() else None
