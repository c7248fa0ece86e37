"""Things the user must know about a result."""

from dataclasses import asdict, dataclass

from hedgewatt.aliases import Json


@dataclass(frozen=True)
class Notice:
    """A warning in plain words. `remedy` holds the settings that would cure it, where some would."""

    code: str
    message: str
    remedy: Json | None = None

    def to_json(self) -> Json:
        return asdict(self)
