"""Listing, reading, renaming and deleting uploads. All kinds behave alike."""

from fastapi import APIRouter

from hedgewatt_api.context import AppContext, User
from hedgewatt_api.schemas.answers import UploadAnswer, UsesAnswer
from hedgewatt_api.schemas.requests import RenameBody
from hedgewatt_jobs.upload_kinds import KINDS

router = APIRouter(prefix="/api", tags=["inputs"])


def _add_routes(kind: str, collection: str) -> None:
    one = f"/{collection}/{{id}}"

    @router.get(f"/{collection}", name=f"list_{collection}")
    def list_all(context: AppContext) -> list[UploadAnswer]:
        """The uploaded ones, newest first, then any bundled ones; all without their long fields."""
        return [UploadAnswer.of(upload, short=True) for upload in context.service.catalogs[kind].all()]

    @router.get(one, name=f"get_{collection}")
    def get(id: str, context: AppContext) -> UploadAnswer:
        return UploadAnswer.of(context.service.catalogs[kind].get(id))

    @router.get(f"{one}/uses", name=f"uses_of_{collection}")
    def uses(id: str, context: AppContext) -> UsesAnswer:
        """The runs that were asked for with this upload, to show before it is deleted."""
        return UsesAnswer(**vars(context.service.catalogs[kind].uses(id)))

    @router.patch(one, name=f"rename_{collection}")
    def rename(id: str, body: RenameBody, context: AppContext, user: User) -> UploadAnswer:
        return UploadAnswer.of(context.service.catalogs[kind].rename(id, body.name, user))

    @router.delete(one, name=f"delete_{collection}", status_code=204)
    def delete(id: str, context: AppContext, user: User) -> None:
        """Runs that used it keep their results and exports."""
        context.service.catalogs[kind].delete(id, user)


for _kind in KINDS.values():
    _add_routes(_kind.name, _kind.collection)
