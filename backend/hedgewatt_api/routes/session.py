"""Signing a browser in and out. Scripts send their token with each request instead."""

import datetime

from fastapi import APIRouter, Request, Response

from hedgewatt_api.context import AppContext, Context
from hedgewatt_api.guards.cookie import cookie_rules, cookie_secret
from hedgewatt_api.guards.sign_in import client_of, identify, live_token
from hedgewatt_api.schemas.answers import SessionAnswer
from hedgewatt_api.schemas.requests import SignInBody
from hedgewatt_jobs.store.users import Token

_LIFETIME = datetime.timedelta(hours=12)

router = APIRouter(prefix="/api/session", tags=["sign-in"])


@router.get("", response_model_exclude_unset=True)
async def get_session(request: Request, context: AppContext) -> SessionAnswer:
    return _answer(context, await identify(request, context.service))


@router.post("")
def sign_in(body: SignInBody, request: Request, response: Response, context: AppContext) -> SessionAnswer:
    """Trades a token for a cookie. The cookie holds a secret of its own, never the token."""
    token = live_token(body.token, request, context.service, "sign-in refused")
    secret = context.service.users.sign_in(token, _LIFETIME, client_of(request))
    response.set_cookie(value=secret, max_age=int(_LIFETIME.total_seconds()), **cookie_rules(request))
    return _answer(context, token)


@router.delete("", status_code=204)
def sign_out(request: Request, response: Response, context: AppContext) -> None:
    """The cookie's secret stops working, wherever a copy of it may be."""
    if secret := cookie_secret(request):
        context.service.users.sign_out(secret, client_of(request))
    response.delete_cookie(**cookie_rules(request))


def _answer(context: Context, token: Token | None) -> SessionAnswer:
    required = context.policy.sign_in_required
    if token is None:
        return SessionAnswer(sign_in_required=required, user=None)
    return SessionAnswer(sign_in_required=required, user=token.user_name, role=token.role)
