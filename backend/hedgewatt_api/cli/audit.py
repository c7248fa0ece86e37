"""`hedgewatt audit`: who did what, and when."""

import datetime
import json
from typing import Annotated

import typer

from hedgewatt_api.cli.service_flags import DataDirFlag, JsonLinesFlag, UserFlag, opened_store


def audit(
    since: Annotated[
        datetime.datetime | None, typer.Option(metavar="YYYY-MM-DD", help="From this day on, in UTC.")
    ] = None,
    user: UserFlag = None,
    as_json: JsonLinesFlag = False,
    data_dir: DataDirFlag = None,
) -> None:
    """Print the audit trail, oldest first."""
    from hedgewatt_jobs.store.audit import AuditTrail

    with opened_store(data_dir) as database:
        for entry in AuditTrail(database).entries(since and since.replace(tzinfo=datetime.UTC), user):
            entry["at"] = entry["at"].isoformat(timespec="milliseconds")
            if as_json:
                print(json.dumps(entry))
            else:
                details = (
                    f"{name}={value!r}" for name, value in entry["details"].items() if value is not None
                )
                print(
                    entry["at"],
                    entry["user"] or "-",
                    entry["client"] or "-",
                    entry["action"],
                    *details,
                    sep="  ",
                )
