"""Finds out who is calling. Where sign-in is required, every path is closed unless it is listed here."""

from collections.abc import Collection
from dataclasses import dataclass
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from hedgewatt_api.guards.cookie import cookie_secret
from hedgewatt_api.refusals import Refusal
from hedgewatt_jobs.actors import Actor
from hedgewatt_jobs.errors import ReadOnlyError
from hedgewatt_jobs.service import Service
from hedgewatt_jobs.store.text import fitted_name
from hedgewatt_jobs.store.users import Token

_OPEN_PATHS = ("/healthz", "/sign-in", "/api/session")


@dataclass(frozen=True)
class SignInGuard:
    """Puts the caller into the scope as "user", before any of the body is read."""

    app: ASGIApp
    service: Service
    required: bool
    lookup_paths: Collection[str]  # where a reader's POST only looks for what is stored

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or scope["path"] in _OPEN_PATHS:
            return await self.app(scope, receive, send)
        connection = HTTPConnection(scope)
        token = await identify(connection, self.service)
        if token is not None or not self.required:
            client = client_of(connection)
            scope["user"] = token.actor(client) if token else Actor(client=client)
            await self._keep_reader_from_changing(scope)
            return await self.app(scope, receive, send)
        if scope["path"] != "/":
            raise unauthorised('Sign in at /sign-in, or send a token as "Authorization: Bearer TOKEN".')
        view = quote(scope["query_string"], safe="%=&+,:")
        return await RedirectResponse(f"/sign-in?{view}".removesuffix("?"), 303)(scope, receive, send)

    async def _keep_reader_from_changing(self, scope: Scope) -> None:
        method, path = scope["method"], scope["path"]
        if scope["user"].role == "reader" and method not in ("GET", "HEAD") and path not in self.lookup_paths:
            request = fitted_name(f"{method} {path}")
            await run_in_threadpool(
                self.service.audit.note_refusal, scope["user"], "change refused", request=request
            )
            raise ReadOnlyError("Your access is read-only. Ask the operator for the role of trader.")


def is_admitted(scope: Scope) -> bool:
    """False on the open paths, which anybody may call, and until the guard has let the caller through."""
    return "user" in scope


def client_of(connection: HTTPConnection) -> str | None:
    return connection.client.host if connection.client else None


async def identify(connection: HTTPConnection, service: Service) -> Token | None:
    """The store is asked every time, so revoking a token takes effect at once."""
    scheme, _, token = connection.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer" and token:
        return await run_in_threadpool(live_token, token.strip(), connection, service, "token refused")
    secret = cookie_secret(connection)
    return await run_in_threadpool(service.users.token_of_sign_in, secret) if secret else None


def live_token(secret: str, connection: HTTPConnection, service: Service, refusal: str) -> Token:
    """`refusal` is what the audit trail calls a failure."""
    token = service.users.find_token(secret)
    if token is None or token.revoked_at:
        actor = Actor(token.user_name if token else None, client=client_of(connection))
        service.audit.note_refusal(actor, refusal, token_id=token and token.id)
        raise unauthorised("That token is not known, or has been revoked. Ask for a new one.")
    return token


def unauthorised(message: str) -> Refusal:
    return Refusal(401, "sign_in", message, {"WWW-Authenticate": "Bearer"})
