"""Refuses a request that is too large: by its declared length at once, else as soon as it overruns."""

from collections.abc import Collection
from dataclasses import dataclass

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hedgewatt_api.refusals import Refusal

MAX_JSON_BYTES = 2 * 2**20


@dataclass(frozen=True)
class SizeGuard:
    app: ASGIApp
    upload_paths: Collection[str]
    max_upload_bytes: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        is_upload = scope["path"] in self.upload_paths
        self._check(int(Headers(scope=scope).get("content-length", 0)), is_upload)
        received_bytes = 0

        async def counted() -> Message:
            nonlocal received_bytes
            message = await receive()
            received_bytes += len(message.get("body", b""))
            self._check(received_bytes, is_upload)
            return message

        return await self.app(scope, counted, send)

    def _check(self, size_bytes: int, is_upload: bool) -> None:
        limit_bytes = self.max_upload_bytes if is_upload else MAX_JSON_BYTES
        if size_bytes > limit_bytes:
            cure = (
                "Zip the files, or send fewer days or nodes." if is_upload else "Send large tables as files."
            )
            raise Refusal(413, "limit", f"The request is larger than {limit_bytes / 2**20:g} MiB. {cure}")
