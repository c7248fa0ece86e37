"""Adding prices to a history, and taking them out."""

from dataclasses import replace

import numpy as np

from hedgewatt.aliases import Flags, Floats, Ints
from hedgewatt.inputs.prices.history import PriceHistory
from hedgewatt.inputs.prices.merging import distinct_periods


def with_periods(
    history: PriceHistory, starts: Ints, repeated: Flags, minutes: Ints
) -> tuple[PriceHistory, Ints]:
    """A copy that has a row for each of these periods too, and those rows. New ones have no prices yet."""
    row_of, all_starts, all_repeated, all_minutes = distinct_periods(
        np.concatenate([history.starts, starts]),
        np.concatenate([history.repeated, repeated]),
        np.concatenate([history.minutes, minutes]),
        history.clock,
        len(history.nodes),
    )
    values = np.full((len(all_starts), len(history.nodes)), np.nan)
    values[row_of[: len(history.starts)]] = history.values
    longer = replace(history, starts=all_starts, repeated=all_repeated, minutes=all_minutes, values=values)
    return longer, row_of[len(history.starts) :]


def with_values(history: PriceHistory, values: Floats) -> PriceHistory:
    """Less the rows that are left with no price."""
    rows = ~np.isnan(values).all(axis=1)
    return replace(
        history,
        starts=history.starts[rows],
        repeated=history.repeated[rows],
        minutes=history.minutes[rows],
        values=values[rows],
    )
