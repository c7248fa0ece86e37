"""Finding damage in a store."""

from collections.abc import Iterator

import sqlalchemy as sa

from hedgewatt_jobs.errors import DamagedError
from hedgewatt_jobs.store import schema
from hedgewatt_jobs.store.contents import unpacked
from hedgewatt_jobs.store.database import HOW_TO_RESTORE
from hedgewatt_jobs.store.schema import BID_CONTENTS, bids, desks, jobs, runs, upload_files, uploads
from hedgewatt_jobs.store.streaming import batches

_COMPUTED_AGAIN = "It is computed again when it is next opened, if its inputs are still stored."


def find_damage(connection: sa.Connection, tables: list[sa.Table]) -> list[str]:
    """Read every row of a store of any format. Each finding names what is damaged and the cure."""
    if connection.dialect.name == "sqlite":
        verdicts = connection.exec_driver_sql("PRAGMA integrity_check(5)").scalars().all()
        if verdicts != ["ok"]:
            return [f"The database file: {' '.join(' '.join(verdicts).split())}. {HOW_TO_RESTORE}"]
    findings: list[str] = []
    for table in tables:
        try:
            for batch in batches(connection, table):
                findings += (finding for row in batch for finding in _damage_in(connection, table.name, row))
        except DamagedError as error:
            findings.append(f"The table {table.name}: {error}")
    return list(dict.fromkeys(findings))


def _damage_in(connection: sa.Connection, table_name: str, row: sa.Row) -> Iterator[str]:
    if table_name == schema.contents.name and unpacked(row.zlib, row.hash) is None:
        needs = [
            *_uploads_with(connection, row.hash),
            *_bids_with(connection, row.hash),
            *_runs_of(connection, jobs.c.solved_case_hash == row.hash),
        ]
        yield from needs or [
            f"The input {row.hash[:12]}: if it is bundled, it is mended when it is next used."
        ]
    if table_name == jobs.name and row.status == "done" and unpacked(row.result_zlib) is None:
        yield from _runs_of(connection, jobs.c.id == row.id)


def _uploads_with(connection: sa.Connection, content_hash: str) -> Iterator[str]:
    as_file = sa.select(upload_files.c.upload_id).where(upload_files.c.content_hash == content_hash)
    has_it = sa.or_(uploads.c.content_hash == content_hash, uploads.c.id.in_(as_file))
    for row in connection.execute(sa.select(*uploads.c["id", "kind", "name"]).where(has_it)):
        yield f"The upload {row.name!r} ({row.kind} {row.id}). Upload the same files again, which mends it."


def _bids_with(connection: sa.Connection, content_hash: str) -> Iterator[str]:
    if sa.inspect(connection).has_table(bids.name):  # a store of an earlier format has none
        has_it = sa.literal(content_hash).in_(BID_CONTENTS)
        for row in connection.execute(
            sa.select(bids.c.id, bids.c.date, desks.c.name).join(desks).where(has_it)
        ):
            yield f"The bid for {row.date} of the desk {row.name!r} (bid {row.id}). Take it from a backup."


def _runs_of(connection: sa.Connection, is_job: sa.ColumnElement[bool]) -> Iterator[str]:
    for row in connection.execute(sa.select(runs.c.id, runs.c.name, jobs.c.kind).join(jobs).where(is_job)):
        name = f" {row.name!r}" if row.name else ""
        yield f"The result of the run{name} ({row.kind} {row.id}). {_COMPUTED_AGAIN}"
