"""Date and time columns made from parts, from a title or a name, or from plain numbers."""

import re
from dataclasses import replace

from hedgewatt.inputs.prices import words
from hedgewatt.inputs.prices.frame import Frame, NoPricesError
from hedgewatt.inputs.prices.report import Log
from hedgewatt.inputs.prices.timing.labels import parse_label
from hedgewatt.inputs.prices.timing.spellings import dates_in
from hedgewatt.inputs.tables import Column

_DIGITS_ONLY_TIME = re.compile(r"([0-2]?\d)\.?([0-5][05])")


def with_clock_times(frame: Frame) -> Frame:
    """0130 and 01.30 become 01:30 under a header that speaks of time."""
    columns = list(frame.columns)
    for index, header in enumerate(frame.header):
        cells = frame.sample(index) if words.says(words.HOUR, header) else []
        if cells and sum(bool(_DIGITS_ONLY_TIME.fullmatch(cell)) for cell in cells) > 0.9 * len(cells):
            texts = [_as_clock_time(text) for text in columns[index].texts.tolist()]
            columns[index] = Column.coded(columns[index].codes, texts)
    return replace(frame, columns=tuple(columns))


def _as_clock_time(text: str) -> str:
    match = _DIGITS_ONLY_TIME.fullmatch(text.zfill(3) if text.isdecimal() else text)
    return f"{match[1]}:{match[2]}" if match else text


def counts_periods(frame: Frame, column: int) -> bool:
    """Whether a column, whatever its header, runs through the numbers of a day's periods."""
    texts = frame.columns[column].texts
    if not all(map(parse_label, frame.sample(column)[:3])):
        return False
    numbers = sorted({label.number for label in map(parse_label, set(texts.tolist())) if label})
    whole_day = len(numbers) in (24, 25, 48, 50, 96, 100)
    return whole_day and numbers[0] <= 1 and numbers[-1] - numbers[0] == len(numbers) - 1


def with_date_from_parts(frame: Frame) -> Frame:
    parts = [
        next((i for i, header in enumerate(frame.header) if words.says(pattern, header)), -1)
        for pattern in (words.YEAR, words.MONTH, words.DAY)
    ]
    if -1 in parts or not any(map(parse_label, frame.sample(parts[2]))):
        return frame
    cells = zip(*(frame.columns[part].cells() for part in parts), strict=True)
    dates = Column.of(["-".join(re.sub(r"[.,]0+$", "", part) for part in date if part) for date in cells])
    kept = [i for i in range(len(frame.header)) if i not in parts]
    header, columns = [frame.header[i] for i in kept], [frame.columns[i] for i in kept]
    return replace(frame, header=("date", *header), columns=(dates, *columns))


def with_date_from_titles(frame: Frame, log: Log) -> Frame:
    dates = []
    for origin in frame.places.origins:
        # "Created on … for …" names the delivery day last.
        endings = (re.split(r"(?i)\bfor\b(?= ?\d)", title)[-1] for title in origin.titles)
        titles = [title for title in endings if not words.says(words.NOT_DELIVERY, title)]
        found = {date for title in titles for date in dates_in(title)}
        if not found:
            found = set(dates_in(origin.sheet or "") or dates_in(re.sub(r".*/", "", origin.file)))
            log.notes.append("The tables give no dates, so the delivery days were taken from their names.")
        if len(found) != 1:
            raise NoPricesError(
                f"{origin.place} has hours, but no date column and no single date in its title or name. "
                "Add a date column.",
                file=origin.file,
                table=origin.sheet,
            )
        dates.append(found.pop())
    column = Column.coded(frame.places.origin, dates)
    return replace(frame, header=(*frame.header, "date"), columns=(*frame.columns, column))
