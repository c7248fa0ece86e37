"""Submitting a desk's bids, and reading them and its ledger."""

import time
from collections.abc import Callable, Sequence
from typing import Annotated

import anyio
from anyio import to_thread
from fastapi import APIRouter, Query
from starlette.responses import Response

from hedgewatt.aliases import Json
from hedgewatt_api.context import AppContext, Context, User
from hedgewatt_api.routes.downloads import attachment, file_of_type
from hedgewatt_api.routes.runs import Wait
from hedgewatt_api.schemas.desks import (
    BidAnswer,
    BidBody,
    DayQuery,
    LedgerAnswer,
    LedgerFileQuery,
    LedgerQuery,
)
from hedgewatt_jobs.desks.ledger import ledger, ledger_csv
from hedgewatt_jobs.store.bids import Bid
from hedgewatt_jobs.store.records import UNFINISHED

_READ_EVERY_S = 0.2

router = APIRouter(prefix="/api/desks/{id}", tags=["desks"])


@router.post("/bids")
async def submit_bid(id: str, body: BidBody, context: AppContext, user: User) -> BidAnswer:
    """Records a solve as the bid for its day. The run's settings and the file's options become the desk's."""
    service, file = context.service, body.file.options() if body.file else None

    def submit() -> BidAnswer:
        run, solved = service.get(body.run_id, "solve"), service.solved(body.run_id)
        return BidAnswer.of(
            service.round.submit(id, run, solved, file, body.confirm, user), service.round.bids
        )

    return await to_thread.run_sync(submit, limiter=context.export_turns)


@router.get("/bids")
def list_bids(id: str, query: Annotated[DayQuery, Query()], context: AppContext) -> list[BidAnswer]:
    """The latest day first, with those that were superseded. Their settlements lack the long fields."""
    return [BidAnswer.of(bid) for bid in context.service.round.between(id, query.date, query.date)]


@router.get("/bids/{bid_id}")
async def get_bid(id: str, bid_id: str, context: AppContext, wait: Wait = 0) -> BidAnswer:
    daily = context.service.round
    (bid,) = await _with_foresight(lambda: [daily.bid(id, bid_id)], wait)
    return await to_thread.run_sync(BidAnswer.of, bid, daily.bids)


@router.get("/bids/{bid_id}/file", response_class=Response, responses=file_of_type("*/*"))
def bid_file(id: str, bid_id: str, context: AppContext, user: User) -> Response:
    """Byte for byte as it was submitted."""
    bid, content = context.service.round.file_of(id, bid_id)
    sent = {"run_id": bid.run_id, "bid_id": bid.id, "file": bid.file["name"], "sha256": bid.file_hash}
    context.service.audit.note(user, "file downloaded", **sent)
    return attachment(bid.file["name"], bid.file["media_type"], content, bid.file["notes"])


@router.get("/ledger", response_model=LedgerAnswer)
async def get_ledger(id: str, query: Annotated[LedgerQuery, Query()], context: AppContext) -> Json:
    """What each day's bid in force earned, and the sums."""
    return await _ledger(context, id, query)


@router.get("/ledger.csv", response_class=Response, responses=file_of_type("text/csv"))
async def ledger_file(id: str, query: Annotated[LedgerFileQuery, Query()], context: AppContext) -> Response:
    """A row for each day, and the totals in the last."""
    content = ledger_csv(await _ledger(context, id, query), query.dialect)
    return attachment("ledger.csv", "text/csv; charset=utf-8", content)


async def _ledger(context: Context, desk_id: str, query: LedgerQuery) -> Json:
    def read() -> Sequence[Bid]:
        return context.service.round.between(desk_id, query.first_day, query.last_day)

    return ledger(await _with_foresight(read, query.wait))


async def _with_foresight(read: Callable[[], Sequence[Bid]], seconds: float) -> Sequence[Bid]:
    deadline = time.monotonic() + seconds
    while True:
        bids = await to_thread.run_sync(read)
        is_waiting = any(bid.settlement and bid.settlement.foresight_status in UNFINISHED for bid in bids)
        if not is_waiting or time.monotonic() >= deadline:
            return bids
        await anyio.sleep(_READ_EVERY_S)
