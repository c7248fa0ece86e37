"""Bytes kept under their hash."""

import hashlib
import zlib
from collections.abc import Collection
from dataclasses import dataclass, field

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from hedgewatt_jobs.errors import NotFoundError
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.schema import contents, jobs, upload_files, uploads

_HAS = sa.select(contents.c.hash).where(contents.c.hash == sa.bindparam("hash"))


@dataclass(frozen=True)
class Content:
    """Hashed and compressed ahead of the transaction, which then holds the write lock only briefly."""

    hash: str
    zlib: bytes = field(repr=False)

    @classmethod
    def of(cls, data: bytes) -> "Content":
        return cls(hashlib.sha256(data).hexdigest(), zlib.compress(data, 1))


def insert_if_new(connection: sa.Connection, table: sa.Table, **values: object) -> bool:
    """Insert a row unless one of its unique values is taken. Tell whether it was inserted."""
    insert = sqlite.insert if connection.dialect.name == "sqlite" else postgresql.insert
    statement = insert(table).on_conflict_do_nothing().returning(*table.primary_key)
    return connection.execute(statement, values).first() is not None


def has(connection: sa.Connection, content_hash: str) -> bool:
    return connection.scalar(_HAS, {"hash": content_hash}) is not None


def put(connection: sa.Connection, content: Content) -> None:
    if not has(connection, content.hash):
        insert_if_new(connection, contents, hash=content.hash, zlib=content.zlib)


def read(database: Database, content_hash: str) -> bytes:
    with database.reading() as connection:
        packed = connection.scalar(sa.select(contents.c.zlib).where(contents.c.hash == content_hash))
    if packed is None:
        raise NotFoundError("An input of this job has been deleted. Upload it again.")
    return zlib.decompress(packed)


def drop_unused(connection: sa.Connection, hashes: Collection[str]) -> None:
    """Delete those of `hashes` that no upload, no unfinished job and no result needs."""
    own = contents.c.hash
    is_input = own.in_([jobs.c.case_hash, jobs.c.prices_hash, jobs.c.forecast_hash])
    connection.execute(
        contents.delete().where(
            own.in_(hashes),
            ~sa.exists().where(uploads.c.content_hash == own),
            ~sa.exists().where(upload_files.c.content_hash == own),
            ~sa.exists().where(jobs.c.solved_case_hash == own),
            ~sa.exists().where(jobs.c.status.in_(["queued", "running"]), is_input),
        )
    )
