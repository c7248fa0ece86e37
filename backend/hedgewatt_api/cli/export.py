"""The flags that write a file to submit."""

import sys
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from hedgewatt.analysis.result import Result
from hedgewatt.errors import InputError
from hedgewatt.exports import ExportOptions, render


def _flag(text: str, metavar: str | None = None) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="File")


@dataclass(frozen=True)
class ExportFlags:
    """Checked as they are gathered, so that a mistake does not wait for the solve."""

    csv: Annotated[Path | None, _flag("Write a file to submit.", "FILE")] = None
    layout: Annotated[str | None, _flag("schedule (default), hours-across or offers.")] = None
    dialect: Annotated[str | None, _flag("standard (default) or european.")] = None
    precision_mw: Annotated[float | None, _flag(f"Market's step ({ExportOptions.precision_mw:g}).")] = None
    price_floor: Annotated[float | None, _flag(f"Lowest offer price ({ExportOptions.price_floor:g}).")] = None
    price_cap: Annotated[float | None, _flag(f"Highest offer price ({ExportOptions.price_cap:g}).")] = None

    def __post_init__(self) -> None:
        given = self._given()
        options = ExportOptions(**given)
        for name in given:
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
        file = render(result.to_json(), result.study.case, ExportOptions(**self._given()))
        write_file(self.csv, file.content)
        for note in file.notes:
            print(f"Note: {note}", file=sys.stderr)

    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None and name != "csv"}


def write_file(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Close it if it is open, or name another file.",
            file=str(path),
        ) from None
    print(f"Wrote {path}.", file=sys.stderr)
