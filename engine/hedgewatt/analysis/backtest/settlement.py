"""What a bid earned at the prices that came."""

import datetime as dt
from dataclasses import replace

from hedgewatt.aliases import Floats
from hedgewatt.analysis.backtest.state import State
from hedgewatt.analysis.checker import check_schedule
from hedgewatt.analysis.profit import Outcomes
from hedgewatt.analysis.result import Result
from hedgewatt.errors import SolverError
from hedgewatt.inputs.prices import PriceHistory
from hedgewatt.notices import Notice
from hedgewatt.uncertainty.delivery import delivery_day
from hedgewatt.uncertainty.past import past_of
from hedgewatt.uncertainty.planning import followed_by
from hedgewatt.uncertainty.study import Study


def realised_prices(history: PriceHistory, study: Study) -> tuple[Floats, tuple[Notice, ...]]:
    """Prices `[node, period]` over the delivery day's true length."""
    horizon = study.horizon
    date, minutes = horizon.date, round(60 * horizon.period_hours)
    actual = history.actual_day(date, study.nodes, minutes) if date else None
    assert date and actual, "a backtest walks through complete days only"
    slots, prices = actual
    if len(slots) == horizon.periods:
        return prices, ()
    past = past_of(history, study.nodes, minutes)
    by_clock = past.values[past.days_before(date)]
    message = (
        f"In {horizon.timezone} the day has {horizon.periods} periods, but its prices have {len(slots)}. "
        "Each period is settled at the price for its time on the clock."
    )
    return by_clock[:, delivery_day(date, history, past, horizon.timezone).slots], (
        Notice("settled_by_clock", message),
    )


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


def realised_profit(result: Result, prices: Floats) -> float:
    """Of what clears, which the checker passes once more."""
    outcome = Outcomes.of(result.study, result.bid, prices[None])
    if result.settings.bid != "schedule":
        cleared, hours = outcome.cleared, result.study.horizon.period_hours
        for violation in check_schedule(result.checked_case, cleared.output_mw[0], cleared.is_on[0], hours)[
            :1
        ]:
            raise SolverError(f"What cleared on {result.settings.date} did not pass the check. {violation}")
    return float(outcome.profits[0])


def realised_state(result: Result, prices: Floats) -> State:
    cleared = result.bid.clear(prices[None, result.study.node_of_unit])
    return result.fleet.end_state(cleared.output_mw[0], cleared.is_on[0])
