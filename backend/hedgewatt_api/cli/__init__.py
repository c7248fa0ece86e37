"""The `hedgewatt` command."""

import importlib
import io
import sys

import typer

from hedgewatt.errors import HedgewattError, InputError
from hedgewatt.version import __version__
from hedgewatt_api.cli.previews import print_previews

# Command -> module. The module has a function or a Typer group of the command's name.
_COMMANDS = {
    "solve": "solve",
    "settle": "settle",
    "frontier": "frontier",
    "backtest": "backtest",
    "forecast": "forecast",
    "prices": "prices",
    "template": "template",
    "serve": "serve",
    "worker": "worker",
    "backup": "backup",
    "restore": "backup",
    "check": "backup",
    "users": "users",
    "runs": "runs",
    "audit": "audit",
}


def _show_version(asked: bool) -> None:
    if asked:
        print(__version__)
        raise typer.Exit


def _root(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Print the version."),
) -> None:
    """Tomorrow's bidding schedule, under distributionally robust CVaR."""


def _build_app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_root)
    # Importing only the command asked for keeps the start quick.
    asked = [name for name in arguments[:1] if name in _COMMANDS]
    for name in asked or _COMMANDS:
        command = getattr(importlib.import_module(f"{__name__}.{_COMMANDS[name]}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def _with_lists_spread(arguments: list[str]) -> list[str]:
    """`--drivers a b` as `--drivers a --drivers b`, since an option takes a fixed number of words."""
    spread: list[str] = []
    for word in arguments:
        continues_list = spread[-2:-1] == ["--drivers"] and not word.startswith("-")
        spread += ["--drivers", word] if continues_list else [word]
    return spread


def main(arguments: list[str] | None = None) -> None:
    """Exit with 0 when done, 2 for bad input and 1 for any other failure."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack the letters of a unit's name
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        _build_app(arguments)(args=_with_lists_spread(arguments), prog_name="hedgewatt")
    except HedgewattError as error:
        print(f"Error: {error}", file=sys.stderr)
        print_previews(error)
        sys.exit(2 if isinstance(error, InputError) else 1)
