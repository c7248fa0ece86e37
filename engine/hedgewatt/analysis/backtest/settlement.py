"""What a schedule earned at the prices that came."""

from hedgewatt.aliases import Floats
from hedgewatt.analysis.profit import total_profit
from hedgewatt.analysis.result import Result
from hedgewatt.inputs.prices import PriceHistory
from hedgewatt.notices import Notice
from hedgewatt.uncertainty.delivery import delivery_day
from hedgewatt.uncertainty.past import past_of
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


def realised_profit(result: Result, prices: Floats) -> float:
    return total_profit(result.study, result.output_mw, result.costs, prices)
