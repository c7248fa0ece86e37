"""What the commands share that run the service or open its store."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hedgewatt.errors import HedgewattError
from hedgewatt_jobs.config import Config

if TYPE_CHECKING:
    from hedgewatt_jobs.store.database import Database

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
UserFlag = Annotated[str | None, typer.Option("--user", metavar="NAME", help="Only this user's.")]
JsonLinesFlag = Annotated[bool, typer.Option("--json", help="Print a JSON object a line.")]


def require_unix(command: str) -> None:
    """Workers fork, and are ended through process groups."""
    if sys.platform == "win32":
        raise HedgewattError(
            f"`hedgewatt {command}` needs Linux or macOS. On Windows, run it in WSL or with Docker Compose. "
            "The library and the commands that solve work here as they are."
        )


@contextmanager
def opened_store(data_dir: Path | None) -> Iterator["Database"]:
    from hedgewatt_jobs.store.database import Database, database_url

    with closing(Database.open(database_url(Config.from_env(data_dir=data_dir)))) as database:
        # The commonest mistake is to change another store than the server's.
        print(f"Using the database at {database.place}.", file=sys.stderr)
        yield database


def print_rows(header: list[str], rows: Iterable[Iterable[object]]) -> None:
    """Wide enough that no id is ever cut short. What users named must not steer the terminal."""
    from rich.console import Console
    from rich.table import Table

    from hedgewatt_jobs.store.text import printable

    table = Table(*header, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*("" if cell is None else printable(str(cell)) for cell in row))
    Console(markup=False, emoji=False, highlight=False, width=1000).print(table)
