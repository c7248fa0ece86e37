"""The realised frontier, and the risk weight that suits a stated tail loss."""

from collections.abc import Mapping, Sequence

from hedgewatt.aliases import Floats, Json
from hedgewatt.analysis.backtest.metrics import summary

_SOUND_TAIL_DAYS = 5


def realised_frontier(
    profits: Mapping[float, Floats],
    perfect: Floats,
    dates: Sequence[str],
    beta: float,
    tail_loss: float | None,
) -> Json:
    """From each weight's daily profits. The later half of the days has no say in the recommendation."""
    split = (len(dates) + 1) // 2
    points = [
        {
            "risk_weight": weight,
            **summary(daily, perfect, beta),
            "earlier": summary(daily[:split], perfect[:split], beta),
            "later": summary(daily[split:], perfect[split:], beta),
        }
        for weight, daily in profits.items()
    ]
    best = None if tail_loss is None else _recommend(points, tail_loss)
    message = _advice(points, best, tail_loss, dates[split], beta)
    if tail_loss is not None and (1 - beta) * split < _SOUND_TAIL_DAYS:
        message += (
            f" The earlier tail holds fewer than {_SOUND_TAIL_DAYS} days, so take this as a rough guide."
        )
    return {
        "points": points,
        "split_day": dates[split],
        "tail_loss": tail_loss,
        "recommended_weight": best and best["risk_weight"],
        "message": message,
    }


def _bearable(figures: Json, tail_loss: float) -> bool:
    return bool(round(figures["realised_cvar"], 2) >= -tail_loss)


def _recommend(points: Sequence[Json], tail_loss: float) -> Json | None:
    bearable = [point for point in points if _bearable(point["earlier"], tail_loss)]
    return max(bearable, key=lambda point: round(point["earlier"]["mean_profit"], 2), default=None)


def _advice(
    points: Sequence[Json], best: Json | None, tail_loss: float | None, split_day: str, beta: float
) -> str:
    tail = f"the worst {100 * (1 - beta):.3g}% of days"
    if tail_loss is None:
        return f"For a recommended weight, state the mean loss that you can bear on {tail}."
    limit = f"{tail} at a mean profit of {-tail_loss:z,.0f} or better"
    if best is None:
        safest = max(points, key=lambda point: point["earlier"]["realised_cvar"])
        return (
            f"Before {split_day}, no weight kept {limit}. The nearest was weight {safest['risk_weight']:g}, "
            f"with {safest['earlier']['realised_cvar']:z,.0f}."
        )
    later = best["later"]
    verdict = "within" if _bearable(later, tail_loss) else "which breaks"
    return (
        f"Weight {best['risk_weight']:g} earned most before {split_day} while keeping {limit}. "
        f"On the later days, which had no say in that choice, it earned {later['mean_profit']:z,.0f} a day, "
        f"and {later['realised_cvar']:z,.0f} on the worst: {verdict} your limit."
    )
