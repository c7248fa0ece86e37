"""`hedgewatt users`: who may sign in, and with which tokens."""

import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.table import Table

from hedgewatt_api.cli.service_flags import DataDirFlag

if TYPE_CHECKING:
    from hedgewatt_jobs.store.users import Users

UserName = Annotated[str, typer.Argument(metavar="NAME", help="The user.")]
LabelFlag = Annotated[str | None, typer.Option("--label", metavar="TEXT", help="What the token is for.")]

users = typer.Typer(help="Manage who may sign in. Changes take effect at once.", no_args_is_help=True)


@users.command()
def add(name: UserName, label: LabelFlag = None, data_dir: DataDirFlag = None) -> None:
    """Add a user, and print their first token."""
    from hedgewatt_jobs.store.text import checked_name

    label = None if label is None else checked_name(label)
    with _opened(data_dir) as known:
        known.add(name)
        _issue(known, name, label)


@users.command()
def token(name: UserName, label: LabelFlag = None, data_dir: DataDirFlag = None) -> None:
    """Print one more token for a user."""
    with _opened(data_dir) as known:
        _issue(known, name, label)


@users.command("list")
def list_users(data_dir: DataDirFlag = None) -> None:
    """List the users and the ids of their tokens."""
    with _opened(data_dir) as known:
        tokens = known.tokens()
    if not tokens:
        print("There are no users. Add one with: hedgewatt users add NAME", file=sys.stderr)
        return
    table = Table("User", "Token id", "Created", "Revoked", "Label", box=None, pad_edge=False)
    for item in tokens:
        revoked = f"{item.revoked_at:%Y-%m-%d}" if item.revoked_at else ""
        table.add_row(item.user_name, item.id, f"{item.created_at:%Y-%m-%d}", revoked, item.label)
    # Wide enough that no id is ever cut short.
    Console(markup=False, emoji=False, highlight=False, width=400).print(table)


@users.command()
def revoke(
    token_id: Annotated[str, typer.Argument(metavar="TOKEN_ID", help="As `hedgewatt users list` shows it.")],
    data_dir: DataDirFlag = None,
) -> None:
    """Revoke a token, and sign out the browsers that used it."""
    with _opened(data_dir) as known:
        known.revoke_token(token_id)
    print(f"Token {token_id} is revoked.", file=sys.stderr)


@users.command()
def remove(name: UserName, data_dir: DataDirFlag = None) -> None:
    """Remove a user with all their tokens. Their uploads and runs stay."""
    with _opened(data_dir) as known:
        known.remove(name)
    print(f"{name} is removed.", file=sys.stderr)


@contextmanager
def _opened(data_dir: Path | None) -> Iterator["Users"]:
    from hedgewatt_jobs.config import Config
    from hedgewatt_jobs.store.database import Database, database_url
    from hedgewatt_jobs.store.users import Users

    with closing(Database.open(database_url(Config.from_env(data_dir=data_dir)))) as database:
        # The commonest mistake is to change another store than the server's.
        print(f"Using the database at {database.place}.", file=sys.stderr)
        yield Users(database)


def _issue(known: "Users", name: str, label: str | None) -> None:
    record, secret = known.create_token(name, label)
    print(f"Token {record.id} for {name}. Only its hash is kept, so copy it now:", file=sys.stderr)
    print(secret)
