"""Bytes kept under their hash, and checked against it whenever they are read."""

import hashlib
import zlib
from dataclasses import dataclass, field

import sqlalchemy as sa

from hedgewatt_jobs.errors import DamagedError, NotFoundError
from hedgewatt_jobs.store.database import Database, insert_if_new
from hedgewatt_jobs.store.schema import contents

_IS_ASKED = contents.c.hash == sa.bindparam("asked")
_HAS = sa.select(contents.c.hash).where(_IS_ASKED)
_PACKED = sa.select(contents.c.zlib).where(_IS_ASKED)


@dataclass(frozen=True)
class Content:
    """Hashed and compressed ahead of the transaction, which then holds the write lock only briefly."""

    hash: str
    zlib: bytes = field(repr=False)

    @classmethod
    def of(cls, data: bytes) -> "Content":
        return cls(hashlib.sha256(data).hexdigest(), zlib.compress(data, 1))


def unpacked(packed: bytes, content_hash: str | None = None) -> bytes | None:
    """None if zlib's own checksum, or the hash, shows damage."""
    try:
        data = zlib.decompress(packed)
    except (zlib.error, TypeError):
        return None
    return data if content_hash is None or hashlib.sha256(data).hexdigest() == content_hash else None


def has(connection: sa.Connection, content_hash: str) -> bool:
    return connection.scalar(_HAS, {"asked": content_hash}) is not None


def put(connection: sa.Connection, content: Content) -> None:
    """A damaged copy is replaced."""
    stored = connection.scalar(_PACKED, {"asked": content.hash})
    if stored is None:
        insert_if_new(connection, contents, hash=content.hash, zlib=content.zlib)
    elif stored != content.zlib:
        connection.execute(contents.update().where(_IS_ASKED), {"asked": content.hash, "zlib": content.zlib})


def read(database: Database, content_hash: str) -> bytes:
    with database.reading() as connection:
        packed = connection.scalar(_PACKED, {"asked": content_hash})
    if packed is None:
        raise NotFoundError("An input of this job has been deleted. Upload it again.")
    if (data := unpacked(packed, content_hash)) is None:
        raise DamagedError(
            "The stored copy of an input is damaged. Upload the same files again, which mends it. "
            "`hedgewatt check` names everything that is damaged."
        )
    return data
