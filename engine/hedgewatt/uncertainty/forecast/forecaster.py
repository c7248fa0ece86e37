"""Walk-forward forecasts of a history's days, each made from the days before it alone."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from hedgewatt.aliases import Floats
from hedgewatt.uncertainty.forecast.features import LAG_DAYS, RECENT_DAYS, day_features
from hedgewatt.uncertainty.forecast.regression import fit_coefficients
from hedgewatt.uncertainty.forecast.scale import Scale

_REFIT_DAYS = 7
_TRAINING_DAYS = 364
_HALF_LIFE_DAYS = 180
_NODES_A_DAY = 2  # the nodes take turns to train one model, so a fit costs the same for any number
_SHAPE_DAYS = 14
_OVERSHOOT = 0.25  # how far a squeezed forecast may leave the range of the recent days


@dataclass(frozen=True, eq=False)
class _Lesson:
    features: Floats  # [node, hour, feature]
    targets: Floats  # [node, hour]


class Forecaster:
    """Keeps what it computes. No answer depends on what was asked before it.

    A day is given by its `position`: the number of days in the history before it, at least `LAG_DAYS`.
    """

    def __init__(self, dates: tuple[dt.date, ...], values: Floats) -> None:
        self._weekdays = np.array([day.weekday() for day in dates], dtype=np.int64)
        self._by_hour = values.reshape(*values.shape[:2], 24, values.shape[2] // 24)
        self._scales: dict[int, Scale] = {}
        self._lessons: dict[int, _Lesson] = {}
        self._coefficients: dict[int, Floats] = {}
        self._forecasts: dict[tuple[int, int], Floats] = {}

    def scale(self, position: int) -> Scale:
        if position not in self._scales:
            self._scales[position] = Scale.of(self._recent_hours(position))
        return self._scales[position]

    def forecast(self, position: int, weekday: int) -> Floats:
        """Prices `[node, slot]`. Periods shorter than an hour follow the hour's recent inner shape."""
        if (position, weekday) not in self._forecasts:
            recent = self._by_hour[max(0, position - _SHAPE_DAYS) : position]
            shape = np.median(recent - recent.mean(axis=3, keepdims=True), axis=0)
            prices = self._hourly_forecast(position, weekday)[..., None] + shape
            self._forecasts[position, weekday] = prices.reshape(len(prices), -1)
        return self._forecasts[position, weekday]

    def _hourly_forecast(self, position: int, weekday: int) -> Floats:
        scale = self.scale(position)
        recent = scale.squeeze(self._recent_hours(position))
        squeezed, features = day_features(recent, self._weekdays[_recent(position)], weekday)
        fitted_on = position - position % _REFIT_DAYS
        if fitted_on > LAG_DAYS:
            squeezed = squeezed + (features * self._fit(fitted_on)).sum(axis=2)
        low, high = recent.min(axis=(0, 2))[:, None], recent.max(axis=(0, 2))[:, None]
        margin = _OVERSHOOT * (high - low)
        return scale.expand(np.clip(squeezed, low - margin, high + margin))

    def _fit(self, days: int) -> Floats:
        if days not in self._coefficients:
            positions = np.arange(max(LAG_DAYS, days - _TRAINING_DAYS), days)
            lessons = [self._lesson(position) for position in positions.tolist()]
            nodes = len(lessons[0].targets)
            self._coefficients[days] = fit_coefficients(
                np.concatenate([lesson.features for lesson in lessons]),
                np.concatenate([lesson.targets for lesson in lessons]),
                np.repeat(0.5 ** ((days - 1 - positions) / _HALF_LIFE_DAYS) / nodes, nodes),
            )
        return self._coefficients[days]

    def _lesson(self, position: int) -> _Lesson:
        if position not in self._lessons:
            count = self._by_hour.shape[1]
            nodes = np.unique((_NODES_A_DAY * position + np.arange(_NODES_A_DAY)) % count)
            hours = self._by_hour[_recent(position).start : position + 1, nodes].mean(axis=3)
            squeezed = Scale.of(hours[:-1]).squeeze(hours)
            weekdays = self._weekdays[_recent(position)]
            guess, features = day_features(squeezed[:-1], weekdays, int(self._weekdays[position]))
            self._lessons[position] = _Lesson(features, squeezed[-1] - guess)
        return self._lessons[position]

    def _recent_hours(self, position: int) -> Floats:
        return self._by_hour[_recent(position)].mean(axis=3)


def _recent(position: int) -> slice:
    return slice(max(0, position - RECENT_DAYS), position)
