"""What the routes are handed. The functions are async only so that FastAPI spends no thread on them."""

from dataclasses import dataclass, field
from typing import Annotated

from anyio import CapacityLimiter
from fastapi import Depends, Request

from hedgewatt_api.guards.policy import AccessPolicy
from hedgewatt_api.vendor import PlotlyScript
from hedgewatt_jobs.actors import Actor
from hedgewatt_jobs.service import Service


@dataclass(frozen=True)
class Context:
    """Heavy work takes turns in lanes of its own, so that it leaves threads and cores for the sliders."""

    service: Service
    policy: AccessPolicy
    plotly: PlotlyScript = field(default_factory=PlotlyScript)
    upload_turns: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(2))
    export_turns: CapacityLimiter = field(default_factory=lambda: CapacityLimiter(4))


async def _context(request: Request) -> Context:
    return request.app.state.context


async def _user(request: Request) -> Actor:
    return request.user


AppContext = Annotated[Context, Depends(_context)]
User = Annotated[Actor, Depends(_user)]
