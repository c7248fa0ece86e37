"""Drivers: series known before the auction, such as forecasts of load, wind and sun."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from hedgewatt.aliases import Json
from hedgewatt.errors import InputError
from hedgewatt.inputs import limits
from hedgewatt.inputs.prices import PriceHistory, ReadOptions, dump_prices, restore_prices, words
from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.layouts import frame_of
from hedgewatt.inputs.prices.quantities import Quantity, Rank, quantity
from hedgewatt.inputs.prices.reader import read_series
from hedgewatt.inputs.prices.report import Log, count, some
from hedgewatt.inputs.prices.roles import Roles, sort_columns
from hedgewatt.inputs.prices.timing.columns import find_time_roles
from hedgewatt.inputs.prices.units import Unit
from hedgewatt.inputs.source import SourceFile
from hedgewatt.inputs.tables import Table, read_tables
from hedgewatt.inputs.tables.archives import is_workbook

MAX_DRIVERS = 30  # each adds nine features to a regression

_HEAD_BYTES = 2**18
# By key
_NAMES_A_DRIVER = re.compile(
    r"load(?!zone)|demand|consum|verbrauch|netzlast|residual|wind|eoli|solar|photovolt|^pv|renewable"
    r"|generation|erzeugung|production|temp|irradia|exogenous"
)
_SERIES_COLUMN = re.compile(r"^(driver|variable|series|quantity|indicator|productiontype|psrtype)(name)?$")
_PLAIN_VALUE = re.compile(r"^(value|quantity)?(mwh?|gwh?)?$")
_ROW_NUMBER = re.compile(r"^(id|ptid|index|version|unnamed\d*)$")
_FORECAST_OR_FUEL = re.compile(r"forecast|prognos|gas|ttf|coal|oil|fuel|carbon|eua|co2")
# By word
_OUTTURN = re.compile(
    r"actuals?|reali[sz]ed|realisiert\w*|observed|metered|measured|outturn|intraday|current"
)
_PRICE_IN_PROSE = re.compile(r"(?<![^\s(])price(?=s?(?:[\s,;:)]|\.(?!\w)|$))")


@dataclass(frozen=True, eq=False)
class Drivers:
    series: PriceHistory  # a driver for each node, in any unit

    @property
    def names(self) -> tuple[str, ...]:
        return self.series.nodes

    def summary(self) -> Json:
        found = self.series.summary()
        span = f"{count(found['days'], 'day')}, {found['first_day']} to {found['last_day']}"
        kept = ("days", "first_day", "last_day", "period_minutes", "timezone", "preview")
        return {name: found[name] for name in kept} | {
            "kind": "drivers",
            "names": list(self.names),
            "description": f"{some(self.names)}: {span}",
            "notes": list(map(in_drivers_words, found["notes"])),
            "left_out": [item | {"why": _why_left_out(item["why"])} for item in found["left_out"]],
        }


def read_drivers(files: Sequence[SourceFile], options: ReadOptions | None = None) -> Drivers:
    """Every column of numbers is a driver, but for those that cannot be known before the auction."""
    try:
        series = _without_hindsight(read_series(files, options or ReadOptions(), _driver_columns))
        limits.check_limit(len(series.nodes), MAX_DRIVERS, "drivers")
    except InputError as error:
        error.args = (in_drivers_words(str(error)),)
        error.place.setdefault("setting", "drivers")
        raise
    return Drivers(series)


def dump_drivers(drivers: Drivers) -> bytes:
    return dump_prices(drivers.series)


def restore_drivers(stored: bytes) -> Drivers:
    series = restore_prices(stored)
    assert isinstance(series, PriceHistory)
    return Drivers(series)


def is_drivers_file(file: SourceFile) -> bool:
    """Whether an unpacked file has dated series that are mostly named as drivers are, and no power price."""
    if len(file.content) > _HEAD_BYTES and not is_workbook(file):
        file = SourceFile(file.name, file.content[:_HEAD_BYTES].rpartition(b"\n")[0])
    try:
        names = [name for table in read_tables([file]) for name in _series_names(table)]
    except InputError:  # the reader that gets the file says what is wrong with it
        return False
    named = sum(words.says(_NAMES_A_DRIVER, name) for name in names)
    return 2 * named >= len(names) > 0 and not any(map(_is_power_price, names))


def in_drivers_words(message: str) -> str:
    """A message of the price reader, which reads drivers too."""
    return _PRICE_IN_PROSE.sub("value", message)


def _why_left_out(why: str) -> str:
    return "values are missing" if why.startswith("prices are missing") else in_drivers_words(why)


def _driver_columns(frame: Frame, taken: Collection[int], _log: Log) -> Roles:
    roles = sort_columns(frame, taken)
    node = next((i for i in roles.labels if words.says(_SERIES_COLUMN, frame.header[i])), roles.node)
    headers = {i: frame.header[i] for i in roles.prices if not words.says(_ROW_NUMBER, frame.header[i])}
    if not headers:
        raise frame.without_prices("has no column of numbers. Add one for each driver, such as load or wind.")
    names = {
        i: "" if node is not None and words.says(_PLAIN_VALUE, text) else text for i, text in headers.items()
    }
    columns = {i: Quantity(Rank.OTHER, Unit(), name) for i, name in names.items()}
    labels = tuple(i for i in (*roles.labels, roles.node) if i is not None and i != node)
    return replace(roles, prices=columns, node=node, labels=labels)


def _series_names(table: Table) -> list[str]:
    try:
        frame, time_roles = find_time_roles(frame_of(table, Log()), Log())
        roles = _driver_columns(frame, time_roles.columns, Log())
    except InputError:  # such as a sheet of notes
        return []
    headers = [column.node for column in roles.prices.values() if column.node]
    return headers if headers or roles.node is None else sorted(set(frame.sample(roles.node)))


def _is_power_price(name: str) -> bool:
    return quantity(name).is_price and not words.says(_FORECAST_OR_FUEL, name)


def _without_hindsight(series: PriceHistory) -> PriceHistory:
    """Downloads often hold the outturn beside the forecast. A backtest on it would see the future."""
    late = [name for name in series.nodes if words.has_word(_OUTTURN, name) or _is_power_price(name)]
    if not late:
        return series
    kept = [index for index, name in enumerate(series.nodes) if name not in late]
    complaint = f"{some(late)} cannot be known before the auction, to judge by the name"
    if not kept:
        raise InputError(f"No driver is left: {complaint}. Give forecasts, or rename a column that is one.")
    trivia = (*series.report.trivia, f"Left out: {complaint}. Rename a column to use it.")
    return replace(
        series,
        nodes=tuple(series.nodes[index] for index in kept),
        values=series.values[:, kept],
        report=replace(series.report, trivia=trivia),
    )
