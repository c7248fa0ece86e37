"""Asking for solves, frontiers and backtests, following them and cancelling them."""

from typing import Annotated

from fastapi import APIRouter, Query
from starlette.concurrency import run_in_threadpool
from starlette.responses import Response

from hedgewatt.errors import InputError
from hedgewatt.inputs.bundled import BUNDLED
from hedgewatt_api.context import AppContext, User
from hedgewatt_api.refusals import Refusal
from hedgewatt_api.schemas.answers import ListedSolve, RunAnswer
from hedgewatt_api.schemas.requests import BacktestBody, FrontierBody, RunNameBody, SolveBody
from hedgewatt_jobs.lanes import Kind
from hedgewatt_jobs.store.records import Origin, Run

Wait = Annotated[
    float, Query(ge=0, le=30, description="Seconds to hold the answer back while the job goes on.")
]


def _run_router(kind: Kind, body_type: type[SolveBody]) -> APIRouter:
    router = APIRouter(prefix=f"/api/{kind}s", tags=[f"{kind}s"])

    @router.post("", name=f"submit_{kind}", response_model=RunAnswer)
    async def submit(body: body_type, context: AppContext, user: User, wait: Wait = 0) -> Response:  # type: ignore[valid-type]
        """A request that has been answered before comes back done, with its result."""
        asked: SolveBody = body
        service = context.service
        run = await run_in_threadpool(
            service.submit, kind, _origin(asked, user), asked.settings(), asked.options()
        )
        return _answer(await service.wait(run.id, kind, wait) if wait and not run.is_finished else run)

    @router.get("/{id}", name=f"get_{kind}", response_model=RunAnswer)
    async def get(id: str, context: AppContext, wait: Wait = 0) -> Response:
        return _answer(await context.service.wait(id, kind, wait))

    @router.post("/{id}/cancel", name=f"cancel_{kind}", response_model=RunAnswer)
    def cancel(id: str, context: AppContext, user: User) -> Response:
        """A run that has ended stays as it is. The work goes on while an equal request waits for it."""
        run = context.service.get(id, kind)
        if run.is_finished:
            return _answer(run)
        if user is not None and run.origin.requested_by not in (None, user):
            message = f"{run.origin.requested_by} asked for this {kind}. Ask them to cancel it."
            raise Refusal(403, "not_yours", message)
        return _answer(context.service.cancel(id, kind, user))

    return router


solves = _run_router("solve", SolveBody)
frontiers = _run_router("frontier", FrontierBody)
backtests = _run_router("backtest", BacktestBody)


@solves.get("")
def list_solves(
    context: AppContext, named: bool = False, limit: Annotated[int, Query(ge=1, le=10_000)] = 200
) -> list[ListedSolve]:
    """Newest first."""
    runs = context.service.latest("solve", named=named, limit=limit)
    return [ListedSolve.of(run, **run.headline or {}) for run in runs]


@solves.patch("/{id}", response_model=RunAnswer)
def name_solve(id: str, body: RunNameBody, context: AppContext) -> Response:
    return _answer(context.service.rename(id, "solve", body.name))


def _origin(body: SolveBody, user: str | None) -> Origin:
    if body.prices_id is None and body.case_id not in BUNDLED:
        raise InputError(
            f"prices_id is missing. Only the bundled cases ({', '.join(BUNDLED)}) bring their own prices. "
            "Upload prices and give their id.",
            setting="prices_id",
        )
    prices_id = body.case_id if body.prices_id is None else body.prices_id
    return Origin(case_id=body.case_id, prices_id=prices_id, forecast_id=body.forecast_id, requested_by=user)


def _answer(run: Run) -> Response:
    # The stored result is JSON already; parsing and writing it again would cost more than all the rest.
    head = RunAnswer.of(run).model_dump_json(exclude={"result"}).encode()
    return Response(
        b'%b,"result":%b}' % (head[:-1], run.result_json or b"null"), media_type="application/json"
    )
