"""`hedgewatt runs`: every user's runs, for whoever looks after the server."""

import datetime
import json
import sys
from typing import Annotated

import typer

from hedgewatt.errors import InputError
from hedgewatt_api.cli.service_flags import DataDirFlag, JsonLinesFlag, UserFlag, opened_store, print_rows
from hedgewatt_jobs.actors import Actor
from hedgewatt_jobs.lanes import Kind

runs = typer.Typer(help="List, cancel, delete and prune the runs of all users.", no_args_is_help=True)


@runs.command("list")
def list_runs(
    kind: Annotated[Kind | None, typer.Option(help="Only runs of this kind.")] = None,
    user: UserFlag = None,
    unfinished: Annotated[bool, typer.Option("--unfinished", help="Only those that wait or run.")] = False,
    limit: Annotated[int, typer.Option(min=1, max=1_000_000, help="The most runs to show.")] = 200,
    as_json: JsonLinesFlag = False,
    data_dir: DataDirFlag = None,
) -> None:
    """List runs of every kind, newest first."""
    from hedgewatt_jobs.store.records import UNFINISHED
    from hedgewatt_jobs.store.runs import Runs

    with opened_store(data_dir) as database:
        found = Runs(database).latest(kind, statuses=UNFINISHED if unfinished else (), user=user, limit=limit)
    fields = ["id", "kind", "status", "requested_by", "created_at", "name"]
    rows = [
        [
            run.id,
            run.spec.kind,
            run.status,
            run.origin.requested_by,
            run.created_at.isoformat("T", "seconds"),
            run.name,
        ]
        for run in found
    ]
    if as_json:
        sys.stdout.writelines(json.dumps(dict(zip(fields, row, strict=True))) + "\n" for row in rows)
    else:
        print_rows(["Id", "Kind", "Status", "User", "Created", "Name"], rows)


@runs.command()
def cancel(
    run_ids: Annotated[list[str] | None, typer.Argument(metavar="RUN_ID...")] = None,
    user: Annotated[
        str | None, typer.Option(metavar="NAME", help="All unfinished runs of this user.")
    ] = None,
    data_dir: DataDirFlag = None,
) -> None:
    """Cancel runs, whoever asked for them. One that has ended stays as it is."""
    from hedgewatt_jobs.store.records import UNFINISHED
    from hedgewatt_jobs.store.runs import Runs

    if not run_ids and not user:
        raise InputError("Name the runs to cancel by their ids, or all of a user's with --user NAME.")
    with opened_store(data_dir) as database:
        stored = Runs(database)
        of_user = stored.latest(None, statuses=UNFINISHED, user=user, limit=None) if user else []
        for run_id in [*(run_ids or []), *(run.id for run in of_user)]:
            print(run_id, stored.cancel(run_id, None, Actor.at_command_line()).status)


@runs.command()
def delete(
    run_ids: Annotated[list[str], typer.Argument(metavar="RUN_ID...")], data_dir: DataDirFlag = None
) -> None:
    """Delete runs with their results. A saved run is refused."""
    from hedgewatt_jobs.store.runs import Runs

    with opened_store(data_dir) as database:
        for run_id in run_ids:
            Runs(database).delete(run_id, None, Actor.at_command_line())
            print(run_id, "deleted")


@runs.command()
def prune(
    older_than: Annotated[
        int, typer.Option(metavar="DAYS", min=0, max=36_500, help="The age from which runs go.")
    ],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Count them, and delete nothing.")] = False,
    data_dir: DataDirFlag = None,
) -> None:
    """Delete the old runs that have ended. Saved runs stay."""
    from hedgewatt_jobs.store import retention

    age = datetime.timedelta(days=older_than)
    with opened_store(data_dir) as database:
        if dry_run:
            print(f"Runs that would be pruned: {retention.count_prunable(database, age):,}.")
        else:
            print(f"Runs pruned: {retention.prune(database, age, Actor.at_command_line()):,}.")
