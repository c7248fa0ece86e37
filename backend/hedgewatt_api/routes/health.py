"""The health check."""

from fastapi import APIRouter

from hedgewatt_api.context import AppContext
from hedgewatt_api.refusals import Refusal
from hedgewatt_api.schemas.answers import HealthAnswer

_TROUBLES = {
    "store": "The database cannot be used, or its disk is full; the log says why.",
    "broker": "The broker does not answer.",
    "worker": "No worker answers.",
}

router = APIRouter(tags=["health"])


@router.get("/healthz")
def health(context: AppContext) -> HealthAnswer:
    """200 once the store, the broker and a worker answer; until then 503, naming those that do not."""
    parts = vars(context.service.health())
    if troubles := [trouble for part, trouble in _TROUBLES.items() if not parts[part]]:
        raise Refusal(503, "unhealthy", " ".join(troubles), **parts)
    return HealthAnswer(**parts)
