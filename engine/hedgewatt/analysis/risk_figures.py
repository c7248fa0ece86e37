"""What a result says about its risk, beside the worst case."""

from dataclasses import asdict, dataclass

from hedgewatt.aliases import Floats, Json
from hedgewatt.risk.portfolio import Portfolio
from hedgewatt.settings import Settings


@dataclass(frozen=True, kw_only=True)
class RiskFigures:
    gamma1: float
    gamma2: float

    @classmethod
    def of(cls, portfolio: Portfolio, settings: Settings, sample_profits: Floats) -> "RiskFigures":
        ambiguity = portfolio.ambiguity(settings)
        return cls(gamma1=ambiguity.gamma1, gamma2=ambiguity.gamma2)

    def to_json(self) -> Json:
        return asdict(self)
