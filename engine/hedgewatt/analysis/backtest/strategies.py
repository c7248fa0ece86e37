"""The ways of scheduling that a backtest compares."""

from dataclasses import dataclass, replace

from hedgewatt.aliases import Json
from hedgewatt.settings import Method, Settings

# The realised frontier bends at small weights, so they lie closer there.
SWEEP_WEIGHTS = (0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 0.75, 1.0)


@dataclass(frozen=True)
class Strategy:
    method: Method
    risk_weight: float
    foresight: bool = False

    @property
    def label(self) -> str:
        if self.foresight:
            return "Perfect foresight"
        if self.method == "neutral":
            return "Risk-neutral"
        return f"{self.method.upper()}, weight {self.risk_weight:g}"

    def settings(self, asked: Settings) -> Settings:
        if self.foresight:
            # Exact costs keep it the best possible, and known prices leave nothing to calibrate.
            known: Json = {"calibration": None, "gamma1": 0.0, "gamma2": 1.0, "assumed_samples": None}
            asked = replace(asked, segments=0, ambiguity="moments", radius=None, **known)
        parts = asked.parts if self.method == asked.method else None
        return replace(asked, method=self.method, risk_weight=self.risk_weight, parts=parts)


NEUTRAL = Strategy("neutral", 0.0)
PERFECT = Strategy("neutral", 0.0, foresight=True)


def chosen_strategy(settings: Settings) -> Strategy:
    return NEUTRAL if settings.method == "neutral" else Strategy(settings.method, float(settings.risk_weight))


def baselines(settings: Settings) -> list[Strategy]:
    """`ro` takes the user's samples and weight, so that only the measure of risk differs."""
    return [PERFECT, NEUTRAL, Strategy("ro", float(settings.risk_weight))]


def swept_strategies(settings: Settings) -> list[Strategy]:
    """The weight does nothing to the risk-neutral method, so its sweep is the exact model's."""
    method = "dro" if settings.method == "neutral" else settings.method
    return [Strategy(method, weight) for weight in SWEEP_WEIGHTS]
