"""Things the user must know about a result."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal, get_args

from hedgewatt.aliases import Json

# A doubt is a reason not to send the bid as it is. Trivia call for no action.
Severity = Literal["doubt", "note", "trivia"]


@dataclass(frozen=True)
class Notice:
    """A warning in plain words. `remedy` holds the settings that would cure it, where some would."""

    code: str
    message: str
    remedy: Json | None = None
    severity: Severity = "note"

    def to_json(self) -> Json:
        return asdict(self)


def by_severity(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    return tuple(sorted(notices, key=lambda notice: get_args(Severity).index(notice.severity)))
