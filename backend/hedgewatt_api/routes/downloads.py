"""Answers that a browser saves as a file."""

import json
from collections.abc import Sequence
from typing import Any
from urllib.parse import quote

from starlette.responses import Response

_MAX_NOTE_BYTES = 600  # proxies refuse an answer whose headers pass 4 KiB


def attachment(name: str, media_type: str, content: bytes, notes: Sequence[str] = ()) -> Response:
    """Notes may quote users' text. As JSON in ASCII, nothing in them can end a header or begin another."""
    headers = {
        "Content-Disposition": f'attachment; filename="{quote(name, safe="")}"',
        "Hedgewatt-Notes": json.dumps([_shortened(note) for note in notes]),
    }
    return Response(content, media_type=media_type, headers=headers)


def file_of_type(*media_types: str) -> dict[int | str, dict[str, Any]]:
    """How the OpenAPI document describes such an answer."""
    content: dict[str, Any] = {media_type.partition(";")[0]: {} for media_type in media_types}
    return {200: {"description": "The file", "content": content}}


def _shortened(note: str) -> str:
    """What makes a note long is a list of names, so the cut is made in the middle."""
    while len(json.dumps(note)) > _MAX_NOTE_BYTES:
        kept = min(len(note), _MAX_NOTE_BYTES) // 3
        note = f"{note[:kept]} … {note[-kept:]}"
    return note
