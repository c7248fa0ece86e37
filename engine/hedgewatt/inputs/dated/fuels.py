"""Daily fuel prices as their publishers give them: one fuel, a column for each, or a row for each."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

import numpy as np

from hedgewatt.aliases import Floats, Ints
from hedgewatt.errors import InputError
from hedgewatt.inputs.dated.cells import currency_in, days_in, holds_numbers, refuse, table_error
from hedgewatt.inputs.dated.measures import Stated, stated_in, suggested_fuel
from hedgewatt.inputs.dated.rows import Rows, field_of, header_of
from hedgewatt.inputs.dated.types import DatedInputs, FuelPrice
from hedgewatt.inputs.prices import ReadOptions, words
from hedgewatt.inputs.prices.clock import date_of
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.layouts.head import Head
from hedgewatt.inputs.prices.layouts.periods_down import periods_down
from hedgewatt.inputs.prices.report import Log, count, some
from hedgewatt.inputs.prices.timing.stamps import has_date, parse_stamps
from hedgewatt.inputs.prices.values import read_numbers

COLUMNS = {
    "fuel": "(fuel|commodity)(name|type)?|name|product|series|symbol|ticker",
    "price": "(fuel)?price|value",
    "measure": "measure|units?|uom|per",
    "currency": "currency|ccy",
}
# The day's price among an exchange's figures, best first.
_CLOSING = tuple(
    re.compile(pattern)
    for pattern in (
        r"settle\w*|abrechnung\w*",
        r"close|closing|schluss\w*|cloture|cierre|chiusura",
        r"last|letzter|zuletzt|dernier|ultimo",
    )
)
_NOT_CLOSING = re.compile(
    r"open\w*|high|low|vol|volumes?|volumen|change|chg|interest|oi|bid|ask|adj\w*|prev\w*|trades|dividends|splits"
    r"|erster|eroffnung\w*|hoch|tief|stuecke|stucke|umsatz|ouverture|haut|bas|apertura|maximo|minimo|var"
)
_COUNTER = re.compile(r"id|index|unnamed\d*|year|month|week|day")
_FILLER = re.compile(r"(?i)[(\[].*|(?<![^\W_])(prices?|preis|value|spot|daily|in|close|settle)(?![^\W_])")
_MEASURE_TAIL = re.compile(r"(?i)[\s_]*(\S*/.*|[^\s_]+[\s_]per[\s_].*|(?<=[\s_])(eur|usd|gbp)([\s_].*)?)$")
_LONGEST_FOOTER = 12
_PLACEHOLDERS = (-999, -9999, -99999)


def read_fuels(head: Head, options: ReadOptions, log: Log) -> DatedInputs:
    frame = periods_down(head, log)
    column = date_column(frame) if frame else None
    if frame is None or column is None:
        return _read_constants(head, options, log)
    frame = _dated_rows(frame, column, log)
    days, _ = days_in(frame, column, options, log)
    labels = {
        field_of(name, COLUMNS): i for i, name in enumerate(frame.header) if not holds_numbers(frame, i)
    }
    numeric = [i for i in range(len(frame.header)) if i != column and holds_numbers(frame, i)]
    chosen = _price_columns(frame, numeric, log)
    fuels: dict[str, FuelPrice] = {}
    for at in chosen:
        prices = read_numbers(frame, [at], numeric, options.decimal, "price")[:, 0]
        refuse(
            frame, np.isin(prices, _PLACEHOLDERS), at, "is no price. Leave the cell empty if it is unknown."
        )
        names = np.array(_names(frame, at, labels.get("fuel"), is_alone=len(chosen) == 1))
        for name in dict.fromkeys(names[~np.isnan(prices)].tolist()):
            if name in fuels:
                raise table_error(frame, f"has two columns for {name!r}. Keep one, or rename it.", at)
            rows = np.flatnonzero((names == name) & ~np.isnan(prices))
            stated = _stated(frame, at, rows, [labels.get(field) for field in ("currency", "measure")])
            fuels[name] = _quotes(frame, at, rows, days, prices, stated, log)
    return DatedInputs(fuels=fuels)


def date_column(frame: Frame) -> int | None:
    """Where a table gives the days of trading and of delivery, a quote is known on the first."""
    dated = []
    for column, header in enumerate(frame.header[:30]):
        cells = frame.sample(column)
        if 2 * has_date(parse_stamps(cells, words.is_about_time(header)).first).sum() > len(cells):
            dated.append(column)

    def merit(column: int) -> tuple[bool, bool]:
        key = words.key(frame.header[column])
        return not words.NOT_DELIVERY.search(key) and "expir" not in key, "trad" in key

    return max(dated, key=merit, default=None)


def is_exchange_table(header: Sequence[str]) -> bool:
    """Whether a closing price stands beside figures such as the day's high and low."""
    return sum(words.has_word(_NOT_CLOSING, name) for name in header) > 1


def is_price_header(header: str) -> bool:
    is_closing = any(words.has_word(word, header) for word in _CLOSING)
    return is_closing or field_of(header, COLUMNS) == "price" or stated_in(header) != Stated()


def _dated_rows(frame: Frame, column: int, log: Log) -> Frame:
    """Less footers and repeated headers. Any other row without a date is refused."""
    cells = frame.columns[column]
    is_dated = has_date(parse_stamps(cells.texts.tolist(), numbers_too=True).first)[cells.codes]
    rest = np.flatnonzero(~is_dated)
    for row in rest:
        others = [frame.columns[i][row] for i in range(len(frame.header)) if i != column]
        is_footer = not is_dated[row:].any() and len(frame) - row <= _LONGEST_FOOTER
        is_text = not any(character.isdigit() for character in cells[row])
        is_remark = not any(others) or (is_footer and is_text and bool(cells[row]))
        if not (is_remark or cells[row] == frame.header[column]):
            raise frame.error(
                row, column, "is not a date like the others. Write it as they are, or delete the row."
            )
    if len(rest):
        log.remarks.append(
            f"Left out {count(len(rest), 'row')} without a date, first {frame.places.name(rest[0])}."
        )
    return frame.keep(is_dated)


def _price_columns(frame: Frame, numeric: Sequence[int], log: Log) -> list[int]:
    named = [i for i in numeric if frame.header[i] or not any(frame.header)]
    named = [i for i in named if not _COUNTER.fullmatch(words.key(frame.header[i]))]
    for column in (i for i, name in enumerate(frame.header) if i and not name and any(frame.header)):
        complaint = "stands under no header. Put numbers that hold the separator in quotes, or add a header."
        refuse(frame, frame.columns[column].filled() & (column in numeric), column, complaint)
    figures = [
        i for i in named if "%" in frame.header[i] or words.has_word(_NOT_CLOSING, _bare(frame.header[i]))
    ]
    rivals = [i for i in named if i not in figures or (suggested_fuel(frame.header[i]) and len(figures) == 1)]
    closing = ([i for i in rivals if words.has_word(word, frame.header[i])] for word in _CLOSING)
    chosen = next(filter(None, closing), rivals)
    if not chosen or (len(chosen) > 1 and not any(frame.header)):
        raise table_error(
            frame,
            f"has no column that is clearly the price (its columns: {some(map(frame.name, numeric), 8)}). "
            "Head the closing price with 'price', or each fuel's prices with its name.",
        )
    if len(chosen) < len(named):
        log.remarks.append(f"{frame.place}: {some(map(frame.name, chosen))} was taken as the price.")
    return chosen


def _bare(header: str) -> str:
    """Without its measure and words for "price"."""
    text = _MEASURE_TAIL.sub("", header) if stated_in(header) != Stated() else header
    return " ".join(_FILLER.sub(" ", re.sub(r"[(\[].*", "", text)).replace("_", " ").split()).strip(" ,:-")


def _names(frame: Frame, column: int, label: int | None, is_alone: bool) -> list[str]:
    """Each row's fuel. A lone series is named for what its header, titles or file suggest, if anything."""
    origin, own = frame.places.origins[0], _bare(frame.header[column])
    if label is not None:
        refuse(frame, ~frame.columns[label].filled(), label, "names no fuel. Fill it in, or delete the row.")
        return [name if is_alone else f"{name} {own}" for name in frame.columns[label].cells()]
    if is_alone and (" " in own or not suggested_fuel(own)):
        texts = (frame.header[column], origin.sheet or "", *origin.titles, PurePosixPath(origin.file).stem)
        is_name = own and not any(words.has_word(word, own) for word in _CLOSING)
        own = next(filter(None, map(suggested_fuel, texts)), own if is_name else "")
    return [own] * len(frame)


def _stated(frame: Frame, column: int, rows: Ints, labels: Sequence[int | None]) -> Stated:
    """From columns of currency and measure, then the header, the cells' signs and the titles."""
    said = []
    for label in (label for label in labels if label is not None):
        texts = sorted(set(frame.columns[label].cells(rows)) - {""})
        if len(texts) > 1:
            raise table_error(frame, f"gives one fuel in {some(texts)}. Give it in one.", label)
        said += texts
    in_cells = stated_in("/".join(said))
    if said and not (in_cells.per or in_cells.unreadable):
        in_cells = in_cells.otherwise(stated_in(f"/{said[-1]}"))
    stated = in_cells.otherwise(stated_in(frame.header[column])).otherwise(Stated(currency_in(frame, column)))
    in_titles = {x for x in map(stated_in, frame.places.origins[0].titles) if x.per or x.unreadable}
    if len(in_titles) == 1:
        stated = stated.otherwise(in_titles.pop())
    if stated.unreadable or (in_titles and not stated.per):
        raise table_error(
            frame,
            f"gives {frame.name(column)} in an unusable measure ({stated.unreadable or 'several'}). "
            "Convert it to a price per MMBtu or per MWh (carbon: per tonne), and say so in the header.",
            column,
        )
    return stated


def _quotes(
    frame: Frame, column: int, rows: Ints, days: Ints, prices: Floats, stated: Stated, log: Log
) -> FuelPrice:
    rows = rows[np.argsort(days[rows], kind="stable")]
    again = np.flatnonzero(np.diff(days[rows]) == 0)
    for first, second in zip(rows[again], rows[again + 1], strict=True):
        if prices[first] != prices[second]:
            raise frame.error(
                second,
                column,
                f"differs from the price of {date_of(days[first])} in {frame.places.name(first)}. "
                "Give one price a day for each fuel.",
            )
    rows = np.delete(rows, again)
    if (zeros := rows[prices[rows] == 0]).size and 2 * len(zeros) < len(rows):
        log.notes.append(f"{frame.places.name(zeros[-1])} has a price of 0. If that means unknown, clear it.")
    return FuelPrice(
        prices=tuple((prices[rows] * stated.factor).round(9).tolist()),
        days=tuple(days[rows].tolist()),
        per=stated.per,
        currency=stated.currency,
        place=frame.place,
    )


def _read_constants(head: Head, options: ReadOptions, log: Log) -> DatedInputs:
    if not {"fuel", "price"} <= header_of(head, COLUMNS)[1]:
        raise InputError(
            f"{head.table.place} has no rows of dates and prices. Give a header such as date,price and a row "
            "for each day, or fuel,price and a row for each fuel.",
            file=head.table.file,
            table=head.table.sheet,
        )
    rows = Rows.of(head, COLUMNS, [], options, log)
    names, prices = rows.names("fuel"), rows.numbers("price")
    rows.refuse(np.isnan(prices), "price", "gives no price. Write one, or delete the row.")
    rows.refuse(
        [name in names[:row] for row, name in enumerate(names)], "fuel", "has a price above. Keep one."
    )
    labels = [rows.column_of.get(field) for field in ("currency", "measure")]
    fuels = {}
    for row, name in enumerate(names):
        stated = _stated(rows.frame, rows.column_of["price"], np.array([row]), labels)
        fuels[name] = FuelPrice.constant(float(prices[row]) * stated.factor, stated.per, stated.currency)
    return DatedInputs(fuels=fuels)
