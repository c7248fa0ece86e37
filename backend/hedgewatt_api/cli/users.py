"""`hedgewatt users`: who may sign in, in which role, and with which tokens."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hedgewatt_api.cli.service_flags import DataDirFlag, opened_store, print_rows
from hedgewatt_jobs.actors import Actor, Role

if TYPE_CHECKING:
    from hedgewatt_jobs.store.users import Users

_ROLES = "A reader changes nothing; an operator may also cancel and delete other users' runs."

UserName = Annotated[str, typer.Argument(metavar="NAME", help="The user.")]
LabelFlag = Annotated[str | None, typer.Option("--label", metavar="TEXT", help="What the token is for.")]

users = typer.Typer(help="Manage who may sign in. Changes take effect at once.", no_args_is_help=True)


@users.command()
def add(
    name: UserName,
    role: Annotated[Role, typer.Option(help=_ROLES)] = "trader",
    label: LabelFlag = None,
    data_dir: DataDirFlag = None,
) -> None:
    """Add a user, and print their first token."""
    from hedgewatt_jobs.store.text import checked_name

    label = None if label is None else checked_name(label)
    with _opened(data_dir) as known:
        known.add(name, Actor.at_command_line(), role)
        _issue(known, name, label)


@users.command("role")
def set_role(
    name: UserName, role: Annotated[Role, typer.Argument(help=_ROLES)], data_dir: DataDirFlag = None
) -> None:
    """Give a user another role."""
    with _opened(data_dir) as known:
        known.set_role(name, role, Actor.at_command_line())
    print(f"{name} now has the role {role}.", file=sys.stderr)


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
    rows = (
        [
            each.user_name,
            each.id,
            each.created_at.date(),
            each.revoked_at and each.revoked_at.date(),
            each.label,
            each.role,
        ]
        for each in tokens
    )
    print_rows(["User", "Token id", "Created", "Revoked", "Label", "Role"], rows)


@users.command()
def revoke(
    token_id: Annotated[str, typer.Argument(metavar="TOKEN_ID", help="As `hedgewatt users list` shows it.")],
    data_dir: DataDirFlag = None,
) -> None:
    """Revoke a token, and sign out the browsers that used it."""
    with _opened(data_dir) as known:
        known.revoke_token(token_id, Actor.at_command_line())
    print(f"Token {token_id} is revoked.", file=sys.stderr)


@users.command()
def remove(name: UserName, data_dir: DataDirFlag = None) -> None:
    """Remove a user with all their tokens, and cancel their unfinished runs. Uploads and results stay."""
    with _opened(data_dir) as known:
        cancelled = known.remove(name, Actor.at_command_line())
    print(f"{name} is removed. Unfinished runs cancelled: {cancelled:,}.", file=sys.stderr)


@contextmanager
def _opened(data_dir: Path | None) -> Iterator["Users"]:
    from hedgewatt_jobs.store.users import Users

    with opened_store(data_dir) as database:
        yield Users(database)


def _issue(known: "Users", name: str, label: str | None) -> None:
    record, secret = known.create_token(name, Actor.at_command_line(), label)
    print(f"Token {record.id} for {name}. Only its hash is kept, so copy it now:", file=sys.stderr)
    print(secret)
