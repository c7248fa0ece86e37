"""The one shape in which the API says no."""

import json
from collections.abc import Mapping

from starlette.exceptions import HTTPException
from starlette.responses import Response

from hedgewatt.aliases import Json


class Refusal(HTTPException):
    """An HTTP error with a code for programs and a message for people."""

    def __init__(
        self, status: int, code: str, message: str, headers: Mapping[str, str] | None = None, **facts: object
    ) -> None:
        super().__init__(status, message, headers)
        self.error = {"code": code, "message": message, **facts}


def error_response(status: int, error: Json, headers: Mapping[str, str] | None = None) -> Response:
    text = json.dumps({"detail": error["message"], "error": error}, ensure_ascii=False)
    # A message may quote half a surrogate pair, which UTF-8 cannot carry.
    return Response(text.encode(errors="replace"), status, headers, "application/json")
