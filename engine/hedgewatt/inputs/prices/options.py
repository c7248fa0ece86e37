"""The answers to what a file may leave open."""

from dataclasses import dataclass
from typing import Literal, get_args

from hedgewatt.errors import AmbiguityError, InputError
from hedgewatt.settings import check_timezone

DateOrder = Literal["day-first", "month-first"]
Stamp = Literal["start", "end"]
DecimalMark = Literal["point", "comma"]

_CHOICES = {"date_order": get_args(DateOrder), "stamp": get_args(Stamp), "decimal": get_args(DecimalMark)}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves the matter to the files' content."""

    date_order: DateOrder | None = None
    stamp: Stamp | None = None  # which end of its period a time marks
    price_column: str | None = None
    timezone: str | None = None  # the market's
    decimal: DecimalMark | None = None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name} is {value!r}, but must be {' or '.join(choices)}.", setting=name)
        check_timezone(self.timezone)


def question(
    doubt: str, option: str, choices: tuple[str, ...] = (), **place: str | int | None
) -> AmbiguityError:
    """The error that states a doubt and names the option that settles it."""
    choices = choices or _CHOICES[option]
    shown = [f'"{choice}"' if " " in choice else choice for choice in choices[:8]]
    listed = " or ".join(shown) if len(shown) < 3 else ", ".join(shown) + (", …" if choices[8:] else "")
    return AmbiguityError(
        f"{doubt} Say which with --{option.replace('_', '-')}: {listed}.", option, choices, **place
    )
