"""The answers to what a file may leave open."""

from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic.dataclasses import dataclass

from hedgewatt.errors import AmbiguityError, Preview
from hedgewatt.options import About, Options, declarations
from hedgewatt.zones import check_timezone

DateOrder = Literal["day-first", "month-first"]
Stamp = Literal["start", "end"]
DecimalMark = Literal["point", "comma"]
PriceUnit = Literal["per-mwh", "per-kwh", "cents-per-kwh"]
Omitted = Literal["repeat", "unknown"]
Zeros = Literal["real", "unknown"]

PREVIEW_ROWS = 4
MOST_PREVIEWS = 8
_GROUP = "Reading prices"


@dataclass(frozen=True, kw_only=True)
class ReadOptions(Options):
    """None leaves the matter to the files' content."""

    date_order: Annotated[DateOrder | None, About("How to read a date such as 01/02/2025.", _GROUP)] = None
    stamp: Annotated[Stamp | None, About("Which end of its period a time marks.", _GROUP)] = None
    price_column: Annotated[
        str | None, About("Which column holds the price: a name, several with commas, or all.", _GROUP)
    ] = None
    timezone: Annotated[str | None, About("The market's zone, such as Europe/Berlin.", _GROUP)] = None
    decimal: Annotated[DecimalMark | None, About("The decimal mark.", _GROUP)] = None
    time_column: Annotated[str | None, About("Which column holds the time of delivery.", _GROUP)] = None
    price_unit: Annotated[
        PriceUnit | None, About("What the prices are per, whatever the file says.", _GROUP)
    ] = None
    omitted: Annotated[
        Omitted | None, About("Whether a period with no row repeats the last price.", _GROUP)
    ] = None
    zeros: Annotated[Zeros | None, About("Whether a whole day of zeros is real.", _GROUP)] = None

    def __post_init__(self) -> None:
        check_timezone(self.timezone)


def question(
    doubt: str,
    option: str,
    choices: tuple[str, ...] = (),
    previews: Mapping[str, Preview] | None = None,
    **place: str | int | None,
) -> AmbiguityError:
    """The error that states a doubt and names the option that settles it."""
    choices = choices or declarations(ReadOptions)[option].choices
    shown = [f'"{choice}"' if " " in choice else choice for choice in choices[:8]]
    listed = " or ".join(shown) if len(shown) < 3 else ", ".join(shown) + (", …" if choices[8:] else "")
    return AmbiguityError(
        f"{doubt} Say which with --{option.replace('_', '-')}: {listed}.", option, choices, previews, **place
    )
