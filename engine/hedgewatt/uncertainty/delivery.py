"""The delivery day at its true length, and where its periods lie on the wall clock."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from hedgewatt.aliases import Ints
from hedgewatt.errors import InputError
from hedgewatt.inputs.prices import PriceHistory
from hedgewatt.notices import Notice
from hedgewatt.uncertainty.past import Past
from hedgewatt.uncertainty.study import Horizon

MINUTES_A_DAY = 1440

# One zone for each common rule of changing the clocks. They stand in where the prices name no zone.
_CLOCK_RULES = (
    "America/New_York",
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "Australia/Sydney",
    "Pacific/Auckland",
)


@dataclass(frozen=True, eq=False)
class DeliveryDay:
    horizon: Horizon
    slots: Ints  # [period], the period's place in a 24-hour day
    notices: tuple[Notice, ...]


def delivery_day(date: dt.date, history: PriceHistory, past: Past, timezone: str | None) -> DeliveryDay:
    """Without a time zone, the history's own clock changes tell how long the day is."""
    minutes = past.period_minutes
    zone = _agreed_zone(date, history.timezone, timezone)
    if zone:
        edges = _zoned_edges(date, zone, minutes)
        slots, doubts = _slots(date, zone, minutes), ()
        starts, ends = edges[:-1], edges[1:]
    else:
        slots, doubts = _unzoned_slots(date, history, past)
        midnight = dt.datetime.combine(date, dt.time())
        starts = [midnight + dt.timedelta(minutes=minutes * slot) for slot in slots]
        ends = [*starts[1:], midnight + dt.timedelta(days=1)]
    horizon = Horizon(
        periods=len(slots),
        period_hours=minutes / 60,
        date=date,
        timezone=zone,
        starts=tuple(moment.isoformat() for moment in starts),
        ends=tuple(moment.isoformat() for moment in ends),
    )
    notices = _length_notices(horizon) + tuple(doubts)
    return DeliveryDay(horizon, np.array(slots, dtype=np.int64), notices)


def _agreed_zone(date: dt.date, of_prices: str | None, asked: str | None) -> str | None:
    if of_prices and asked and _hours(date, of_prices) != _hours(date, asked):
        raise InputError(
            f"The prices were read on the clock of {of_prices}, which differs from {asked} on {date}. "
            f"Leave the time zone out, or read the price files again with the time zone {asked}.",
            setting="timezone",
        )
    return asked or of_prices


def _hours(date: dt.date, zone: str) -> list[str]:
    return [edge.isoformat() for edge in _zoned_edges(date, zone, 60)]


def _zoned_edges(date: dt.date, zone: str, minutes: int) -> list[dt.datetime]:
    clock, step = ZoneInfo(zone), dt.timedelta(minutes=minutes)
    first, last = (
        dt.datetime.combine(day, dt.time(), clock).astimezone(dt.UTC)
        for day in (date, date + dt.timedelta(days=1))
    )
    if (last - first) % step or last == first:
        raise InputError(
            f"In {zone}, {date} lasts {last - first}, which periods of {minutes} minutes do not fill. "
            "Choose shorter periods or another day.",
            setting="period_minutes",
        )
    return [(first + index * step).astimezone(clock) for index in range((last - first) // step + 1)]


@lru_cache(maxsize=4096)
def _slots(date: dt.date, zone: str, minutes: int) -> tuple[int, ...]:
    starts = _zoned_edges(date, zone, minutes)[:-1]
    return tuple((start.hour * 60 + start.minute) // minutes for start in starts)


def _unzoned_slots(
    date: dt.date, history: PriceHistory, past: Past
) -> tuple[Sequence[int], tuple[Notice, ...]]:
    minutes = past.period_minutes
    plain = tuple(range(MINUTES_A_DAY // minutes))
    if date in past.adjusted:
        return _recorded_slots(date, history, past), ()
    changing = [zone for zone in _CLOCK_RULES if _slots(date, zone, minutes) != plain]
    if not changing or date in past.dates:
        return plain, ()
    fitting = [zone for zone in _CLOCK_RULES if _fits(zone, history, past)]
    lengths = {_slots(date, zone, minutes) for zone in fitting}
    if lengths <= {plain}:
        return plain, ()
    cure = "Give the market's time zone (--timezone) to settle it."
    if past.adjusted and len(lengths) == 1:
        message = f"The prices name no time zone; the clock change on {date} follows their earlier ones."
        return lengths.pop(), (Notice("timezone_unknown", f"{message} {cure}"),)
    message = f"Clocks change on {date} in some markets, but the prices name no time zone: it got 24 hours."
    return plain, (Notice("timezone_unknown", f"{message} {cure}"),)


def _recorded_slots(date: dt.date, history: PriceHistory, past: Past) -> tuple[int, ...]:
    day = history.actual_day(date, past.nodes, past.period_minutes)
    assert day is not None, "an adjusted day is a complete one"
    return tuple(day[0].tolist())


def _fits(zone: str, history: PriceHistory, past: Past) -> bool:
    """Whether the history changes its clock exactly when `zone` does."""
    clock = ZoneInfo(zone)

    def offset(day: dt.date) -> dt.timedelta | None:
        return clock.utcoffset(dt.datetime.combine(day, dt.time()))

    changes = {day for day in past.dates if offset(day) != offset(day + dt.timedelta(days=1))}
    return changes == past.adjusted and all(
        _recorded_slots(day, history, past) == _slots(day, zone, past.period_minutes) for day in changes
    )


def _length_notices(horizon: Horizon) -> tuple[Notice, ...]:
    hours = round(horizon.periods * horizon.period_hours, 6)
    if hours == 24:
        return ()
    message = (
        f"The clocks change on {horizon.date}, so the schedule has {hours:g} hours. "
        "Each takes the samples of its time on the clock."
    )
    return (Notice("clock_change", message),)
