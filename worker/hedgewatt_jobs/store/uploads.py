"""Uploaded cases or prices: what was understood, and the files it came from."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import sqlalchemy as sa

from hedgewatt.aliases import Json
from hedgewatt.inputs.source import SourceFile
from hedgewatt_jobs.errors import NotFoundError
from hedgewatt_jobs.store import contents
from hedgewatt_jobs.store.contents import Content
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.schema import upload_files, uploads
from hedgewatt_jobs.store.text import checked_name, storable

UploadKind = Literal["case", "prices"]


@dataclass(frozen=True, kw_only=True)
class Upload:
    id: str
    kind: UploadKind
    name: str
    content_hash: str
    summary: Json
    read_options: Json
    created_at: datetime.datetime | None = None  # None for a bundled one
    created_by: str | None = None

    @property
    def bundled(self) -> bool:
        return self.created_at is None


class Uploads:
    def __init__(self, database: Database, kind: UploadKind) -> None:
        self._database = database
        self._kind = kind

    def add(self, upload: Upload, parsed: Content, files: Sequence[SourceFile]) -> None:
        originals = [(storable(file.name), Content.of(file.content)) for file in files]
        with self._database.writing() as connection:
            contents.put(connection, parsed)
            connection.execute(uploads.insert(), vars(upload))
            for position, (name, original) in enumerate(originals):
                contents.put(connection, original)
                row = {"upload_id": upload.id, "position": position, "name": name}
                connection.execute(upload_files.insert(), row | {"content_hash": original.hash})

    def get(self, upload_id: str) -> Upload:
        with self._database.reading() as connection:
            return Upload(**self._row(connection, upload_id, uploads.select())._asdict())

    def content_hash(self, upload_id: str) -> str:
        with self._database.reading() as connection:
            return self._row(connection, upload_id, sa.select(uploads.c.content_hash)).content_hash

    def all(self) -> list[Upload]:
        """Newest first."""
        query = uploads.select().where(uploads.c.kind == self._kind).order_by(uploads.c.created_at.desc())
        with self._database.reading() as connection:
            return [Upload(**row._asdict()) for row in connection.execute(query)]

    def files(self, upload_id: str) -> list[SourceFile]:
        with self._database.reading() as connection:
            self._row(connection, upload_id, sa.select(uploads.c.id))
            rows = _file_rows(connection, upload_id)
        return [SourceFile(row.name, contents.read(self._database, row.content_hash)) for row in rows]

    def rename(self, upload_id: str, name: str) -> Upload:
        change = uploads.update().values(name=checked_name(name)).returning(uploads)
        with self._database.writing() as connection:
            return Upload(**self._row(connection, upload_id, change)._asdict())

    def delete(self, upload_id: str) -> None:
        with self._database.writing() as connection:
            hashes = {row.content_hash for row in _file_rows(connection, upload_id)}
            deleted = self._row(connection, upload_id, uploads.delete().returning(uploads.c.content_hash))
            contents.drop_unused(connection, hashes | {deleted.content_hash})

    def _row(
        self, connection: sa.Connection, upload_id: str, statement: sa.Select | sa.Update | sa.Delete
    ) -> sa.Row:
        chosen = statement.where(uploads.c.id == storable(upload_id), uploads.c.kind == self._kind)
        row = connection.execute(chosen).first()
        if row is None:
            raise NotFoundError(
                f"No uploaded {self._kind} with the id {upload_id!r} can be found. "
                "Choose from the list, or upload the files again."
            )
        return row


def _file_rows(connection: sa.Connection, upload_id: str) -> Sequence[sa.Row]:
    query = upload_files.select().where(upload_files.c.upload_id == storable(upload_id))
    return connection.execute(query.order_by(upload_files.c.position)).all()
