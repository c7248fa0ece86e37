"""OMIE's marginal price files, which have no header: year, month, day, period, Portugal, Spain."""

from dataclasses import replace

from hedgewatt.inputs.prices import words
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.layouts.head import Head
from hedgewatt.inputs.prices.profiles import Profile
from hedgewatt.inputs.prices.report import Log
from hedgewatt.inputs.tables import Column

_HEADER = ("year", "month", "day", "period", "Portugal (EUR/MWh)", "Spain (EUR/MWh)")
_PROFILE = Profile("OMIE", timezone="Europe/Madrid")
_FIRST_QUARTER_HOURLY_MONTH = ("2025", "10")


def omie(head: Head, log: Log) -> Frame | None:
    marks = [
        i for i, row in enumerate(head.rows) if words.key("".join(row)) in ("marginalpdbc", "marginalpdbcpt")
    ]
    if not marks:
        return None
    frame = head.frame([""] * len(head.table.columns), marks[0], marks[0] + 1)
    if len(frame.columns) != len(_HEADER):
        return None
    # Every file closes with a star, and files are often joined end to end.
    frame = frame.keep(frame.columns[1].filled())
    months = zip(frame.columns[0].cells(), frame.columns[1].cells(), strict=True)
    minutes = [
        "15" if (year, month.zfill(2)) >= _FIRST_QUARTER_HOURLY_MONTH else "60" for year, month in months
    ]
    log.remarks.append(
        "OMIE's files have no header; by its convention, the prices are Portugal's, then Spain's."
    )
    return replace(
        frame, header=(*_HEADER, "resolution"), columns=(*frame.columns, Column.of(minutes)), profile=_PROFILE
    )
