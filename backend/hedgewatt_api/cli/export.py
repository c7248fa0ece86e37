"""The flags that write a file to submit."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from hedgewatt.aliases import Json
from hedgewatt.analysis.result import Result
from hedgewatt.errors import InputError
from hedgewatt.exports import ExportOptions, render
from hedgewatt.market import MarketRules
from hedgewatt.options import declarations
from hedgewatt.settings import Settings


@dataclass(frozen=True)
class ExportFlags:
    """Checked as they are gathered, so that a mistake does not wait for the solve."""

    given: Annotated[Json, ExportOptions]
    settings: Annotated[Json, Settings]
    csv: Annotated[
        Path | None, typer.Option(help="Write a file to submit.", metavar="FILE", rich_help_panel="File")
    ] = None

    def __post_init__(self) -> None:
        options = ExportOptions(**self.given)
        shape_the_bid = (
            declarations(MarketRules) if self.settings.get("bid", "schedule") != "schedule" else {}
        )
        for name in (name for name in self.given if name not in shape_the_bid):
            flag = "--" + name.replace("_", "-")
            if self.csv is None:
                raise InputError(f"{flag} shapes a file, but none is named. Add --csv FILE.", setting=name)
            if name.startswith("price_") and options.layout != "offers":
                raise InputError(f"{flag} applies to offer curves only. Add --layout offers.", setting=name)
        if self.csv is not None and not self.csv.parent.is_dir():
            raise InputError(
                f"There is no folder {self.csv.parent}. Create it, or name another.", setting="csv"
            )

    def write(self, result: Result) -> None:
        if self.csv is None:
            return
        file = render(result.to_json(), result.study.case, ExportOptions(**self.given))
        write_file(self.csv, file.content)
        for note in file.notes:
            print(f"Note: {note}", file=sys.stderr)


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Close it if it is open, or name another file.",
            file=str(path),
        ) from None
    print(f"Wrote {path}.", file=sys.stderr)
