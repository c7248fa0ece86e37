"""Answers that a browser saves as a file."""

from typing import Any
from urllib.parse import quote

from starlette.responses import Response


def attachment(name: str, media_type: str, content: bytes) -> Response:
    disposition = f'attachment; filename="{quote(name, safe="")}"'
    return Response(content, media_type=media_type, headers={"Content-Disposition": disposition})


def file_of_type(media_type: str) -> dict[int | str, dict[str, Any]]:
    """How the OpenAPI document describes such an answer."""
    return {200: {"description": "The file", "content": {media_type: {}}}}
