"""The measure behind `worst_case_cvar`. It is the same for every method, so that methods compare."""

from hedgewatt.risk.moments.tail_term import TailTerm
from hedgewatt.risk.portfolio import Portfolio
from hedgewatt.risk.term import RiskTerm
from hedgewatt.risk.wasserstein import MovedSamples
from hedgewatt.settings import Settings


def exact_measure(portfolio: Portfolio, settings: Settings) -> RiskTerm:
    if settings.ambiguity == "wasserstein":
        return MovedSamples(portfolio, settings.beta, portfolio.radius(settings))
    return TailTerm(portfolio, settings)
