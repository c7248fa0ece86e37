"""Whatever clears of a bid must be deliverable."""

from collections.abc import Callable, Iterator

from hedgewatt.aliases import Json
from hedgewatt.analysis.checker.blocks import check_blocks
from hedgewatt.analysis.checker.curves import check_curves
from hedgewatt.analysis.checker.violation import Violation
from hedgewatt.inputs.case import Case

_CHECKS: dict[str, Callable[[Case, Json], Iterator[Violation]]] = {
    "curve": check_curves,
    "blocks": check_blocks,
}


def check_bid(case: Case, result: Json) -> list[Violation]:
    """Judges the bid as it is written in a result, of which it reads `bid`, `is_on` and `period_hours`."""
    return list(_CHECKS[result["bid"]["form"]](case, result))
