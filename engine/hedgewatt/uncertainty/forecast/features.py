"""What the last four weeks say about each hour of the next day."""

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints

LAG_DAYS = 7  # the fewest past days that the features need
RECENT_DAYS = 28  # the most that they use

_HOURS = np.arange(24)
# How much of last night's surprise is left in each hour: it fades fast, slowly or not at all.
_FADES = (np.exp(-_HOURS / 2), np.exp(-_HOURS / 8), np.ones(24))
_MARKED_WEEKDAYS = (0, 4, 5, 6)  # Monday, Friday, Saturday, Sunday


def day_features(recent: Floats, weekdays: Ints, weekday: int) -> tuple[Floats, Floats]:
    """A first guess `[node, hour]`, and the features `[node, hour, feature]` that correct it.

    `recent[day, node, hour]` holds squeezed prices and `weekdays` their days of the week. Lags count
    the days that are there, so a gap in the history needs no invented prices.
    """
    weekend = weekdays >= 5
    alike = weekend == (weekday >= 5)
    latest = recent[-1]
    usual = _profile(recent, alike, half_life_days=7)
    usual_latest = _profile(recent, weekend == weekend[-1], half_life_days=7)
    columns = [
        *_lags(recent),
        recent[alike][-1] if alike.any() else latest,
        usual,
        usual_latest,
        _profile(recent, np.ones_like(alike), half_life_days=14),
        _profile(recent, weekdays == weekday, half_life_days=28),
        _profile(recent, weekdays == weekdays[-1], half_life_days=28),
        *_levels(recent),
        *_surprises(recent, latest - usual_latest),
        *(float(weekday == marked) for marked in _MARKED_WEEKDAYS),
        1.0,
    ]
    features = np.empty((*latest.shape, len(columns)))
    for index, column in enumerate(columns):
        features[..., index] = column
    return (latest + usual) / 2, features


def _profile(recent: Floats, chosen: Flags, half_life_days: float) -> Floats:
    """The mean of the chosen days, or of all where none is chosen, with newer ones counting more."""
    weights = 2 ** (np.arange(len(recent)) / half_life_days) * (chosen if chosen.any() else 1)
    return (weights[:, None, None] * recent).sum(axis=0) / weights.sum()


def _lags(recent: Floats) -> list[Floats]:
    latest, week = recent[-1], recent[-LAG_DAYS:]
    hour_before, hour_after = (latest[:, np.clip(_HOURS + shift, 0, 23)] for shift in (-1, 1))
    middle = np.sort(week, axis=0)[LAG_DAYS // 2]
    return [latest, recent[-2], recent[-3], week[0], hour_before, hour_after, week.mean(axis=0), middle]


def _levels(recent: Floats) -> list[Floats]:
    means = recent[-LAG_DAYS:].mean(axis=2, keepdims=True)
    extremes = recent[-1].min(axis=1, keepdims=True), recent[-1].max(axis=1, keepdims=True)
    return [means[-1], means[-2], means.mean(axis=0), *extremes]


def _surprises(recent: Floats, surprise: Floats) -> list[Floats]:
    """How the latest day, and above all its end, differed from the usual."""
    last_hour = recent[-1, :, -1:]
    at_the_end = (
        last_hour - recent[-LAG_DAYS:, :, -1:].mean(axis=0),
        surprise[:, -6:].mean(axis=1, keepdims=True),
    )
    over_the_day = (surprise, surprise.mean(axis=1, keepdims=True), last_hour - recent[-1, :, :1])
    return [
        *(signal * fade for signal in at_the_end for fade in _FADES),
        *(signal * fade for signal in over_the_day for fade in _FADES[:2]),
    ]
