"""Making a case or prices: from files, or from an edited units table."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Annotated

from fastapi import APIRouter, File, UploadFile
from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from hedgewatt.inputs.cases import template_workbook, with_units
from hedgewatt.inputs.limits import MAX_FILES
from hedgewatt.inputs.source import SourceFile, is_clutter
from hedgewatt_api import reading
from hedgewatt_api.context import AppContext, Context, User
from hedgewatt_api.routes.downloads import attachment, file_of_type
from hedgewatt_api.schemas.answers import SortedUploadsAnswer, UploadAnswer
from hedgewatt_api.schemas.requests import EditsBody, FilesForm, PricesForm
from hedgewatt_jobs.inputs import CASES
from hedgewatt_jobs.logs import log
from hedgewatt_jobs.store.text import checked_name, fitted_name

UPLOAD_PATHS = ("/api/cases", "/api/prices", "/api/uploads")
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

router = APIRouter(prefix="/api", tags=["inputs"], form_limits={"max_files": MAX_FILES, "max_fields": 20})


@router.post("/cases")
async def upload_case(form: Annotated[FilesForm, File()], context: AppContext, user: User) -> UploadAnswer:
    """A case from tables, a workbook, a zip or a MATPOWER file."""
    return (await _take(reading.as_case, form, context, user))["case"]


@router.post("/prices")
async def upload_prices(form: Annotated[PricesForm, File()], context: AppContext, user: User) -> UploadAnswer:
    """A price history, a forecast or a scenario table. The other fields settle what the files leave open."""
    return (await _take(reading.as_prices, form, context, user))["prices"]


@router.post("/uploads")
async def upload_anything(
    form: Annotated[PricesForm, File()], context: AppContext, user: User
) -> SortedUploadsAnswer:
    """Sorts the files into a case and prices by their content. If either is refused, neither is stored."""
    return SortedUploadsAnswer(**await _take(reading.by_content, form, context, user))


@router.post("/cases/{id}/edits")
def edit_case(id: str, body: EditsBody, context: AppContext, user: User) -> UploadAnswer:
    """A new case with these units, and the network and load of the old one, which stays as it is."""
    cases = context.service.cases
    name = (
        f"{cases.get(id).name.removesuffix(' (edited)')} (edited)"
        if body.name is None
        else checked_name(body.name)
    )
    case = with_units(cases.load(id), body.units)
    return UploadAnswer.of(cases.add(name, CASES.dump(case), CASES.summarise(case), user=user))


@router.get("/case-template.xlsx", response_class=Response, responses=file_of_type(_WORKBOOK))
def case_template() -> Response:
    """A workbook to fill in and upload as a case."""
    return attachment("case-template.xlsx", _WORKBOOK, template_workbook())


async def _take(
    reader: reading.Reader, form: FilesForm, context: Context, user: str | None
) -> dict[str, UploadAnswer]:
    options = form.read_options()
    answers = {}
    # Until its turn comes, a large upload waits in a temporary file and not in memory.
    async with context.upload_turns:
        files = await run_in_threadpool(_sources, form.files)
        for read in await reading.read_apart(reader, files, options):
            is_case = read.kind == CASES.kind
            upload = await run_in_threadpool(
                context.service.cases.add if is_case else context.service.prices.add,
                read.name,
                read.stored,
                read.summary,
                files=[files[position] for position in read.positions],
                read_options=None if is_case else vars(options),
                user=user,
            )
            log("upload stored", kind=upload.kind, upload_id=upload.id, user=user)
            answers[read.kind] = UploadAnswer.of(upload)
    return answers


def _sources(uploaded: Sequence[UploadFile]) -> list[SourceFile]:
    files = [SourceFile(_label(part.filename or ""), part.file.read()) for part in uploaded]
    # A dropped folder brings the hidden files of its operating system along.
    return [file for file in files if not is_clutter(PurePosixPath(file.name))] or files


def _label(file_name: str) -> str:
    """A file's name is only ever shown and compared: nothing is opened or written under it."""
    return fitted_name(file_name.replace("\\", "/")[-200:]) or "upload"
