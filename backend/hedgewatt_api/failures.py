"""Turns whatever went wrong into a status and a message that names the cause and the cure."""

import errno
import logging
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hedgewatt.errors import HedgewattError, InputError, LimitError
from hedgewatt_api.guards.sign_in import is_admitted
from hedgewatt_api.refusals import Refusal, error_response
from hedgewatt_api.schemas.plain import field_error
from hedgewatt_jobs.errors import (
    BrokerError,
    ConflictError,
    DamagedError,
    DiskFullError,
    ForbiddenError,
    NotFoundError,
    QueueFullError,
    StoreError,
)
from hedgewatt_jobs.logs import log, log_outage

# Subclasses stand before their bases.
_STATUSES: dict[type[HedgewattError], int] = {
    ForbiddenError: 403,
    NotFoundError: 404,
    ConflictError: 409,
    DamagedError: 409,
    LimitError: 413,
    QueueFullError: 429,
    DiskFullError: 507,
    StoreError: 503,
    BrokerError: 503,
    HedgewattError: 422,
}
_RETRY_SOON = {"Retry-After": "2"}
_FRAMEWORK_ERRORS = {
    400: (
        "input",
        "The request's body cannot be read ({}). Send JSON in UTF-8, or files as a multipart form.",
    ),
    404: ("not_found", "There is nothing at this address. The routes are listed in /openapi.json."),
    405: ("method", "This address does not take that method. The routes are listed in /openapi.json."),
}
_PROBLEMS = {
    "missing": "is missing. Add it to the request.",
    "model_attributes_type": "must be a JSON object, sent with Content-Type: application/json.",
}


@dataclass(frozen=True)
class FailureBoundary:
    """Answers for whatever the guards and routes inside it raise."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        has_answered = False

        async def noting(message: Message) -> None:
            nonlocal has_answered
            has_answered = True
            await send(message)

        try:
            await self.app(scope, receive, noting)
        except Exception as error:
            if has_answered or scope["type"] != "http":
                raise
            response = await explain(HTTPConnection(scope), error)
            await response(scope, receive, send)


async def explain(request: HTTPConnection, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        error = _input_error(error.errors()[0])
    elif failure := _failed_write(error):
        error = DiskFullError(
            f"The server's disk takes no temporary file ({failure.strerror}), so nothing was stored. "
            "Free some space there and try again."
        )
    if isinstance(error, HedgewattError):
        return _explain_own(request, error)
    if isinstance(error, Refusal):
        return error_response(error.status_code, error.error, error.headers)
    if isinstance(error, HTTPException):
        code, template = _FRAMEWORK_ERRORS.get(error.status_code, ("error", "{}."))
        message = template.format(error.detail.removesuffix("."))
        return error_response(error.status_code, {"code": code, "message": message}, error.headers)
    log("request failed", logging.ERROR, exc_info=True, path=request.scope["path"])
    message = "The server met a fault of its own. Its log has the details; please report them."
    return error_response(500, {"code": "internal", "message": message})


def _explain_own(request: HTTPConnection, error: HedgewattError) -> Response:
    status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
    told = error.to_json()
    if status >= 500:
        log_outage(error)
        if not is_admitted(request.scope):  # a stranger is not told where the database is
            told["message"] = "The server cannot use its database; its log says why. Try again shortly."
    return error_response(status, told, _RETRY_SOON if status in (429, 503) else None)


def _failed_write(error: Exception) -> OSError | None:
    """A large upload passes through a temporary file, and FastAPI blames the body when that fails."""
    if isinstance(error, HTTPException) and error.status_code == 400 and isinstance(error.__cause__, OSError):
        return error.__cause__
    return error if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT) else None


def _input_error(problem: Mapping[str, Any]) -> InputError:
    kind, path = problem["type"], tuple(problem["loc"][1:])
    if kind == "json_invalid":
        return InputError(
            f"The request's body is not valid JSON at character {path[0] + 1} ({problem['ctx']['error']}). "
            "Correct it there."
        )
    if path[:1] == ("files",):
        return field_error(
            path, 'must hold one or more files. Send them as a multipart form, in a field "files".'
        )
    wanted = problem["msg"][0].lower() + problem["msg"][1:]
    return field_error(path, _PROBLEMS.get(kind, f"is {problem['input']!r:.60}, but {wanted}."))
