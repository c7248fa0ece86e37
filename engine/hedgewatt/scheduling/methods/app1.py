"""APP1, (39)-(40) of Yang et al. (2022): correlation between blocks of price directions is left open."""

from hedgewatt.notices import Notice
from hedgewatt.risk.moments.tail_term import TailTerm
from hedgewatt.scheduling.model import Model
from hedgewatt.scheduling.problem import Problem
from hedgewatt.settings import Settings

_DEFAULT_PARTS = 2


def build(problem: Problem, settings: Settings) -> Model:
    asked = settings.parts or _DEFAULT_PARTS
    parts = min(asked, max(problem.portfolio.moments.rank, 1))
    message = f"The prices vary in too few directions for {asked} parts, so the method uses {parts}."
    notices = (Notice("fewer_parts", message),) if parts < asked else ()
    return Model((TailTerm(problem.portfolio, settings, parts),), parts, notices)
