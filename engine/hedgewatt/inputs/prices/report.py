"""What an import tells the user about its own work."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hedgewatt.aliases import Floats, Json
from hedgewatt.inputs.phrases import count, some
from hedgewatt.inputs.prices.words import key
from hedgewatt.notices import Notice, Severity

__all__ = ["PREVIEW_NODES", "Answer", "Log", "Report", "count", "header_key", "preview", "some"]

PREVIEW_NODES = 8
_HEADERS_KEPT = 30


class Answer(NamedTuple):
    """How a read option was settled for tables with this header, by the user or by their content."""

    header: str
    option: str
    value: str


@dataclass(frozen=True, kw_only=True)
class Report:
    currency: str | None = None
    price_column: str | None = None
    left_out: tuple[tuple[str, str], ...] = ()  # what, and why
    doubts: tuple[str, ...] = ()  # reasons not to send a bid made from these prices
    notes: tuple[str, ...] = ()  # assumptions that could change a schedule
    trivia: tuple[str, ...] = ()  # repairs that call for no action
    remarks: tuple[str, ...] = ()  # how the files were understood
    answers: tuple[Answer, ...] = ()

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What a solve repeats, gravest first."""
        graded: dict[Severity, tuple[str, ...]] = {
            "doubt": self.doubts,
            "note": self.notes,
            "trivia": self.trivia,
        }
        return tuple(
            Notice("price_note", message, severity=severity)
            for severity, messages in graded.items()
            for message in messages
        )

    def to_json(self, left_out: Iterable[tuple[str, str]] = (), remarks: Iterable[str] = ()) -> Json:
        return {
            "currency": self.currency,
            "price_column": self.price_column,
            "left_out": [{"what": what, "why": why} for what, why in (*self.left_out, *left_out)],
            "notes": [*self.doubts, *self.notes, *self.trivia, *self.remarks, *remarks],
            "doubts": list(self.doubts),
        }


@dataclass
class Log:
    """Collects a report while the stages run."""

    price_columns: list[str] = field(default_factory=list)
    left_out: list[tuple[str, str]] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    trivia: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    answers: list[Answer] = field(default_factory=list)
    header: str = ""  # of the frame being read

    def begin(self, header: Sequence[str]) -> None:
        self.header = header_key(header)

    def settle(self, option: str, value: str) -> None:
        self.answers.append(Answer(self.header, option, value))

    def leave_out(self, what: str, why: str) -> None:
        self.left_out.append((what, why))

    def report(self, currency: str | None) -> Report:
        return Report(
            currency=currency,
            price_column=", ".join(dict.fromkeys(self.price_columns)) or None,
            left_out=tuple(dict.fromkeys(self.left_out)),
            doubts=tuple(dict.fromkeys(self.doubts)),
            notes=tuple(dict.fromkeys(self.notes)),
            trivia=tuple(dict.fromkeys(self.trivia)),
            remarks=tuple(dict.fromkeys(self.remarks)),
            answers=tuple(dict.fromkeys(self.answers)),
        )


def header_key(header: Sequence[str]) -> str:
    return " ".join(key(name) or "-" for name in header[:_HEADERS_KEPT])


def preview(x: list[str] | list[int], nodes: tuple[str, ...], means: Floats) -> Json:
    """A chart's worth of `means[x, node]`, with null for what is unknown."""
    series = {
        node: [None if np.isnan(mean) else round(mean, 4) for mean in means[:, index].tolist()]
        for index, node in enumerate(nodes[:PREVIEW_NODES])
    }
    return {"x": x, "series": series}
