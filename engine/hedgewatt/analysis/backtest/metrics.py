"""What a series of daily profits is worth."""

import numpy as np

from hedgewatt.aliases import Floats, Json

_CENT = 0.01  # a smaller difference is the solver's noise


def realised_cvar(profits: Floats, beta: float) -> float:
    """The mean of the worst `1 - beta` of days. The day on the edge counts in part."""
    tail_days = max((1 - beta) * len(profits), 1.0)
    shares = np.clip(tail_days - np.arange(len(profits)), 0, 1)
    return float(shares @ np.sort(profits) / tail_days)


def drawdown(profits: Floats) -> float:
    """The largest fall of cumulative profit from an earlier peak, or from the start."""
    cumulative = np.concatenate([[0.0], np.cumsum(profits)])
    return float((np.maximum.accumulate(cumulative) - cumulative).max())


def breach_rate(profits: Floats, promises: Floats) -> float:
    return float(np.mean(profits < promises - _CENT))


def kept(profits: Floats, perfect: Floats) -> float | None:
    """A share of a loss, or of nothing, has no meaning."""
    return float(profits.sum() / perfect.sum()) if perfect.mean() > _CENT else None


def summary(profits: Floats, perfect: Floats, beta: float) -> Json:
    return {
        "mean_profit": float(profits.mean()),
        "kept": kept(profits, perfect),
        "realised_cvar": realised_cvar(profits, beta),
    }
