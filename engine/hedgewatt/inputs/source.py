"""A file as the user gave it."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class SourceFile:
    name: str
    content: bytes = field(repr=False)
