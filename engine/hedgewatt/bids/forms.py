"""The forms by name."""

from collections.abc import Callable

from hedgewatt.aliases import Json
from hedgewatt.bids.bid import Bid, Bidder
from hedgewatt.bids.blocks.bidder import BlockBidder
from hedgewatt.bids.blocks.groups import Blocks
from hedgewatt.bids.curve.bidder import CurveBidder
from hedgewatt.bids.curve.steps import Curves
from hedgewatt.bids.schedule import FixedSchedule
from hedgewatt.scheduling.scheduler import Scheduler

BIDS: dict[str, type[Bid]] = {"schedule": FixedSchedule, "curve": Curves, "blocks": Blocks}
BIDDERS: dict[str, Callable[[Scheduler], Bidder]] = {"curve": CurveBidder, "blocks": BlockBidder}


def bid_of(result: Json) -> Bid:
    """A result from before there were other forms has no `bid`."""
    return BIDS[result.get("bid", {}).get("form", "schedule")].from_result(result)
