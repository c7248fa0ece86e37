"""Signing a browser in and out. Scripts send their token with each request instead."""

import datetime
import logging
from typing import Any

from fastapi import APIRouter, Request, Response

from hedgewatt_api.context import AppContext
from hedgewatt_api.guards.sign_in import COOKIE, identify, wrong_token
from hedgewatt_api.schemas.answers import SessionAnswer
from hedgewatt_api.schemas.requests import SignInBody
from hedgewatt_jobs.logs import log

_LIFETIME = datetime.timedelta(hours=12)
_COOKIE_RULES: dict[str, Any] = {"secure": True, "httponly": True, "samesite": "strict"}

router = APIRouter(prefix="/api/session", tags=["sign-in"])


@router.get("")
async def get_session(request: Request, context: AppContext) -> SessionAnswer:
    user = await identify(request, context.service.users)
    return SessionAnswer(sign_in_required=context.policy.sign_in_required, user=user)


@router.post("")
def sign_in(body: SignInBody, request: Request, response: Response, context: AppContext) -> SessionAnswer:
    """Trades a token for a cookie. The cookie holds a secret of its own, never the token."""
    users, client = context.service.users, request.client and request.client.host
    secret = users.sign_in(body.token, _LIFETIME)
    if secret is None:
        log("sign-in refused", logging.WARNING, client=client)
        raise wrong_token()
    user = users.user_of_sign_in(secret)
    log("signed in", user=user, client=client)
    response.set_cookie(COOKIE, secret, max_age=int(_LIFETIME.total_seconds()), **_COOKIE_RULES)
    return SessionAnswer(sign_in_required=context.policy.sign_in_required, user=user)


@router.delete("", status_code=204)
def sign_out(request: Request, response: Response, context: AppContext) -> None:
    """The cookie's secret stops working, wherever a copy of it may be."""
    if secret := request.cookies.get(COOKIE):
        context.service.users.sign_out(secret)
    response.delete_cookie(COOKIE, **_COOKIE_RULES)
