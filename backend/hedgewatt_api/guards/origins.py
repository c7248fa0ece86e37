"""Refuses requests that were meant for another name, or that another site's page made."""

from dataclasses import dataclass

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from hedgewatt_api.guards.policy import AccessPolicy
from hedgewatt_api.refusals import Refusal

_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip")


@dataclass(frozen=True)
class OriginGuard:
    app: ASGIApp
    policy: AccessPolicy

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            self._check(scope)
        await self.app(scope, receive, send)

    def _check(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        reached_address, _ = scope.get("server") or (None, None)
        if not self.policy.allows_host(host, reached_address):
            raise Refusal(
                400,
                "foreign_host",
                "This server does not answer to the name in the Host header. "
                "If the name is yours, list it in HEDGEWATT_ALLOWED_HOSTS.",
            )
        origins = headers.getlist("origin")
        if not all(self.policy.allows_origin(origin, scope["scheme"], host) for origin in origins):
            raise Refusal(
                403,
                "foreign_origin",
                "A page of another site made this request. Open the dashboard at its own address; "
                "behind a proxy, list that address in HEDGEWATT_ALLOWED_HOSTS.",
            )
        # A proxy in front of a loopback server would otherwise open it to everyone.
        if not self.policy.sign_in_required and any(name in headers for name in _PROXY_HEADERS):
            raise Refusal(
                403,
                "proxy_without_sign_in",
                "This request came through a proxy, but the server asks nobody to sign in. "
                "Start it with HEDGEWATT_SIGN_IN=required.",
            )
