"""Flags of the commands that run the service or open its store."""

from pathlib import Path
from typing import Annotated

import typer

DataDirFlag = Annotated[
    Path | None,
    typer.Option(
        "--data-dir",
        metavar="DIR",
        help="Where uploads, results and users are kept, unless HEDGEWATT_DATABASE_URL is set.",
        show_default="~/.local/share/hedgewatt",
    ),
]
ConcurrencyFlag = Annotated[
    int | None,
    typer.Option(
        "--concurrency",
        metavar="N",
        help="Jobs of each sort to run at once.",
        show_default="cores, at most 4",
    ),
]
