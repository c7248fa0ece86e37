"""Listing, reading, renaming and deleting cases and prices. The two behave alike."""

from typing import Literal

from fastapi import APIRouter

from hedgewatt_api.context import AppContext, Context, User
from hedgewatt_api.schemas.answers import UploadAnswer
from hedgewatt_api.schemas.requests import RenameBody
from hedgewatt_jobs.catalog import Catalog
from hedgewatt_jobs.logs import log


def catalog_router(collection: Literal["cases", "prices"]) -> APIRouter:
    router = APIRouter(prefix=f"/api/{collection}", tags=["inputs"])

    def catalog(context: Context) -> Catalog:
        return getattr(context.service, collection)

    @router.get("", name=f"list_{collection}")
    def list_all(context: AppContext) -> list[UploadAnswer]:
        """The uploaded ones, newest first, then the bundled ones; all without their long fields."""
        return [UploadAnswer.of(upload, short=True) for upload in catalog(context).all()]

    @router.get("/{id}", name=f"get_{collection}")
    def get(id: str, context: AppContext) -> UploadAnswer:
        return UploadAnswer.of(catalog(context).get(id))

    @router.patch("/{id}", name=f"rename_{collection}")
    def rename(id: str, body: RenameBody, context: AppContext) -> UploadAnswer:
        return UploadAnswer.of(catalog(context).rename(id, body.name))

    @router.delete("/{id}", name=f"delete_{collection}", status_code=204)
    def delete(id: str, context: AppContext, user: User) -> None:
        """Runs that used it keep their results and exports."""
        catalog(context).delete(id)
        log("upload deleted", upload_id=id, user=user)

    return router
