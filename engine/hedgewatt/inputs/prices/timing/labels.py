"""Numbered periods, as in "7", "HE 07", "Hour 3B", "02X" and "H5Q2"."""

import re
from dataclasses import dataclass

_LABEL = re.compile(
    r"(?P<word>he|hb|h|hr|hour|hour[ _]?(?:ending|beginning)|hora|ora|stunde|heure|period|sp|p)?[\s_]*"
    r"(?P<number>\d{1,3})(?:[.,]0+)?\s?(?P<mark>[abx*])?(?:\s?q(?P<quarter>[1-4]))?",
    re.IGNORECASE | re.ASCII,
)


@dataclass(frozen=True)
class Label:
    number: int
    quarter: int  # of the hour; 0 where the label names none
    second_pass: bool
    word: str


def parse_label(text: str) -> Label | None:
    match = _LABEL.fullmatch(" ".join(text.split()))
    if not match:
        return None
    second_pass = (match["mark"] or "a").lower() != "a"
    return Label(int(match["number"]), int(match["quarter"] or 0), second_pass, (match["word"] or "").lower())
