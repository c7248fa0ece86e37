"""What a history's own files settled, for reading further files like them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from hedgewatt.inputs.prices.frame import Frame
from hedgewatt.inputs.prices.history import PriceHistory
from hedgewatt.inputs.prices.options import ReadOptions
from hedgewatt.inputs.prices.price_columns import columns_named
from hedgewatt.inputs.prices.report import Answer, header_key

_ONLY_IF_OPEN = ("date_order", "decimal")  # a spreadsheet may respell these and leave the header as it was


def as_before(frame: Frame, options: ReadOptions, earlier: PriceHistory) -> tuple[Frame, ReadOptions]:
    """The user's `options` come first. Only the clock carries over to a table with another header."""
    header = header_key(frame.header)
    answers: dict[str, Any] = {a.option: a.value for a in earlier.report.answers if _alike(a.header, header)}
    profile = replace(frame.profile, clock=earlier.clock)
    if answers:
        profile = replace(
            profile,
            has_precedent=True,
            period_minutes=int(earlier.minutes[-1]),
            **{option: answers.pop(option) for option in _ONLY_IF_OPEN if option in answers},
        )
    answers.setdefault("price_column", earlier.report.price_column)
    for option in ("price_column", "time_column"):
        name = answers.get(option)
        if not name or (name != "all" and not columns_named(frame, name, range(len(frame.header)))):
            answers.pop(option, None)
    return replace(frame, profile=profile), _under(options, answers | {"timezone": earlier.timezone})


def as_last_answered(options: ReadOptions, answers: Iterable[Answer]) -> ReadOptions:
    """For the options that bear on a whole history, whatever its tables' headers."""
    return _under(options, {a.option: a.value for a in answers if a.option in ("omitted", "zeros")})


def _under(options: ReadOptions, answers: dict[str, Any]) -> ReadOptions:
    return ReadOptions.from_json(answers | {k: v for k, v in options.to_json().items() if v is not None})


def _alike(header: str, other: str) -> bool:
    """A wide table may have gained or lost a node."""
    names, others = header.split(), other.split()
    shorter = min(len(names), len(others))
    return names[:1] == others[:1] and len({*names} & {*others}) >= min(
        len({*names}), len({*others}), 0.8 * shorter
    )
