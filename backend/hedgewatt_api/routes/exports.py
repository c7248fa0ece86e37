"""A finished solve as files to submit."""

from collections.abc import Callable
from typing import Annotated, TypeVar, get_args

from anyio import to_thread
from fastapi import APIRouter, Query
from starlette.responses import Response

from hedgewatt import exports
from hedgewatt.aliases import Json
from hedgewatt.exports.options import ExportOptions, Layout
from hedgewatt.inputs.case import Case
from hedgewatt_api.context import AppContext, Context
from hedgewatt_api.routes.downloads import attachment, file_of_type
from hedgewatt_api.schemas.answers import RoundedAnswer
from hedgewatt_api.schemas.requests import ExportQuery, RoundingQuery

_Export = TypeVar("_Export")

router = APIRouter(prefix="/api/solves/{id}", tags=["solves"])


def _add_file_route(layout: Layout) -> None:
    @router.get(
        f"/{layout}.csv",
        name=f"{layout.replace('-', '_')}_csv",
        response_class=Response,
        responses=file_of_type("text/csv"),
    )
    async def download(id: str, query: Annotated[ExportQuery, Query()], context: AppContext) -> Response:
        """Rounded, and then checked again. Caveats are in the Hedgewatt-Notes header."""
        options = ExportOptions(layout=layout, **query.model_dump())
        file = await _export(context, id, lambda result, case: exports.render(result, case, options))
        return attachment(file.name, file.media_type, file.content, file.notes)


for _layout in get_args(Layout):
    _add_file_route(_layout)


@router.get("/rounded", response_model=RoundedAnswer)
async def rounded_schedule(id: str, query: Annotated[RoundingQuery, Query()], context: AppContext) -> Json:
    """The outputs that the files hold at this precision, with notes on what rounding changed."""
    return await _export(
        context, id, lambda result, case: exports.rounded_schedule(result, case, query.precision_mw)
    )


async def _export(context: Context, run_id: str, make: Callable[[Json, Case], _Export]) -> _Export:
    def work() -> _Export:
        case = context.service.solved_case(run_id)
        result = context.service.get(run_id, "solve").result
        assert result is not None  # only a solve that is done has a solved case
        return make(result, case)

    return await to_thread.run_sync(work, limiter=context.export_turns)
