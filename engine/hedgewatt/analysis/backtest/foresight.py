"""What perfect foresight knows of a day in a backtest."""

import datetime as dt
from dataclasses import replace

from hedgewatt.aliases import Floats
from hedgewatt.inputs.prices import PriceHistory
from hedgewatt.uncertainty.planning import followed_by
from hedgewatt.uncertainty.study import Study


def foreseen(history: PriceHistory, study: Study, prices: Floats) -> Study:
    """The study with the prices that came, in its look-ahead too as far as the history has them."""
    planned = study.planned
    if planned:
        date, minutes = planned.horizon.date, round(60 * planned.horizon.period_hours)
        known = followed_by(prices[None], planned.samples[0, :, study.horizon.periods :])
        for days_on, day in enumerate(planned.horizon.days[1:], start=1):
            actual = date and history.actual_day(date + dt.timedelta(days=days_on), study.nodes, minutes)
            if actual:
                count = min(day.stop - day.start, actual[1].shape[1])
                known[0, :, day.start : day.start + count] = actual[1][:, :count]
        planned = replace(planned, samples=known, sample_days=())
    return replace(study, samples=prices[None], sample_days=(), planned=planned)
