"""Finds out who is calling. Where sign-in is required, every path is closed unless it is listed here."""

from dataclasses import dataclass
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.requests import HTTPConnection
from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from hedgewatt_api.refusals import Refusal
from hedgewatt_jobs.store.users import Users

# The prefix makes a browser keep the cookie only if it is Secure and bound to this one host.
COOKIE = "__Host-hedgewatt"
_OPEN_PATHS = ("/healthz", "/sign-in", "/api/session")


@dataclass(frozen=True)
class SignInGuard:
    """Puts the caller's name, or None, into the scope as "user", before any of the body is read."""

    app: ASGIApp
    users: Users
    required: bool

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or scope["path"] in _OPEN_PATHS:
            return await self.app(scope, receive, send)
        user = await identify(HTTPConnection(scope), self.users)
        if user is not None or not self.required:
            scope["user"] = user
            return await self.app(scope, receive, send)
        if scope["path"] != "/":
            raise unauthorised('Sign in at /sign-in, or send a token as "Authorization: Bearer TOKEN".')
        view = quote(scope["query_string"], safe="%=&+,:")
        return await RedirectResponse(f"/sign-in?{view}".removesuffix("?"), 303)(scope, receive, send)


def is_admitted(scope: Scope) -> bool:
    """False on the open paths, which anybody may call, and until the guard has let the caller through."""
    return "user" in scope


async def identify(connection: HTTPConnection, users: Users) -> str | None:
    """The store is asked every time, so revoking a token takes effect at once."""
    scheme, _, token = connection.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer" and token:
        user = await run_in_threadpool(users.user_of_token, token.strip())
        if user is None:
            raise wrong_token()
        return user
    secret = connection.cookies.get(COOKIE)
    return await run_in_threadpool(users.user_of_sign_in, secret) if secret else None


def unauthorised(message: str) -> Refusal:
    return Refusal(401, "sign_in", message, {"WWW-Authenticate": "Bearer"})


def wrong_token() -> Refusal:
    return unauthorised("That token is not known, or has been revoked. Ask for a new one.")
