"""All the cases, or all the prices, that a user can choose from: uploaded and bundled."""

from collections.abc import Sequence
from functools import cache
from typing import Generic

from hedgewatt.aliases import Json
from hedgewatt.inputs.bundled import BUNDLED
from hedgewatt.inputs.source import SourceFile
from hedgewatt_jobs.errors import ConflictError
from hedgewatt_jobs.inputs import Format, Value
from hedgewatt_jobs.store import contents
from hedgewatt_jobs.store.contents import Content
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.schema import new_id, now
from hedgewatt_jobs.store.text import fitted_name
from hedgewatt_jobs.store.uploads import Upload, Uploads


class Catalog(Generic[Value]):
    """A bundled entry has its name as its id, and cannot be changed."""

    def __init__(self, database: Database, form: Format[Value]) -> None:
        self._database = database
        self._form = form
        self._uploads = Uploads(database, form.kind)

    def add(
        self,
        name: str,
        stored: bytes,
        summary: Json,
        *,
        files: Sequence[SourceFile] = (),
        read_options: Json | None = None,
        user: str | None = None,
    ) -> Upload:
        """`stored` and `summary` come from the format's `dump` and `summarise`."""
        parsed = Content.of(stored)
        upload = Upload(
            id=new_id(),
            kind=self._form.kind,
            name=fitted_name(name) or self._form.kind,
            content_hash=parsed.hash,
            summary=summary,
            read_options=read_options or {},
            created_at=now(),
            created_by=user,
        )
        self._uploads.add(upload, parsed, files)
        return upload

    def get(self, upload_id: str) -> Upload:
        return _bundled(self._form, upload_id)[0] if upload_id in BUNDLED else self._uploads.get(upload_id)

    def all(self) -> list[Upload]:
        """The uploaded ones, newest first, and then the bundled ones."""
        return self._uploads.all() + [self.get(name) for name in BUNDLED]

    def load(self, upload_id: str) -> Value:
        if upload_id in BUNDLED:
            return self._form.bundled(upload_id)
        return self._form.restore(contents.read(self._database, self._uploads.content_hash(upload_id)))

    def files(self, upload_id: str) -> list[SourceFile]:
        """The files as they were uploaded."""
        return [] if upload_id in BUNDLED else self._uploads.files(upload_id)

    def rename(self, upload_id: str, name: str) -> Upload:
        return self._uploads.rename(_not_bundled(upload_id), name)

    def delete(self, upload_id: str) -> None:
        """Runs keep their results and exports, and jobs that have been accepted still run."""
        self._uploads.delete(_not_bundled(upload_id))

    def content_hash(self, upload_id: str) -> str:
        """The hash under which any worker finds this input in the store."""
        if upload_id not in BUNDLED:
            return self._uploads.content_hash(upload_id)
        content = _bundled(self._form, upload_id)[1]
        with self._database.reading() as connection:
            is_stored = contents.has(connection, content.hash)
        if not is_stored:
            with self._database.writing() as connection:
                contents.put(connection, content)
        return content.hash


@cache
def _bundled(form: Format[Value], name: str) -> tuple[Upload, Content]:
    value = form.bundled(name)
    content = Content.of(form.dump(value))
    summary = form.summarise(value)
    upload = Upload(
        id=name, kind=form.kind, name=name, content_hash=content.hash, summary=summary, read_options={}
    )
    return upload, content


def _not_bundled(upload_id: str) -> str:
    if upload_id in BUNDLED:
        raise ConflictError(
            f"{upload_id!r} comes with Hedgewatt and cannot be changed. Upload your own copy."
        )
    return upload_id
