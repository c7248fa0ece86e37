"""Reads uploads in a child process, where a huge or damaged file can neither stall nor crash the server."""

import asyncio
import os
import resource
import traceback
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

import anyio
import psutil
from anyio import BrokenWorkerProcess, to_process
from starlette.requests import Request

from hedgewatt.errors import LimitError
from hedgewatt.inputs.limits import MIB
from hedgewatt_api.refusals import Refusal
from hedgewatt_jobs.child_group import ChildGroup
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.logs import log

_NICENESS = 10
_CURE = "Nothing was stored. Send fewer days or nodes, or ask the operator to raise"

_Answer = TypeVar("_Answer")


async def read_apart(config: Config, read: Callable[..., _Answer], *arguments: Any) -> _Answer:
    """Cancelling this kills the child."""
    # The child is started with `python -m`, which would otherwise import from the current folder.
    os.environ.setdefault("PYTHONSAFEPATH", "1")
    limit_mb = config.read_memory_limit_mb
    try:
        with anyio.fail_after(config.read_time_limit_s):
            return await to_process.run_sync(_in_child, limit_mb, read, *arguments, cancellable=True)
    except TimeoutError:
        problem = f"Reading the files took more than {config.read_time_limit_s:,} seconds."
        raise LimitError(f"{problem} {_CURE} HEDGEWATT_READ_TIME_LIMIT_S.") from None
    except MemoryError:
        problem = f"Reading the files takes more than {limit_mb:,} MiB of memory."
        raise LimitError(f"{problem} {_CURE} HEDGEWATT_READ_MEMORY_LIMIT_MB.") from None
    except BrokenWorkerProcess as error:
        raise Refusal(
            503,
            "reader_stopped",
            "The process that reads uploads was stopped, most likely for lack of memory. Nothing was stored. "
            "Try again, with fewer days or nodes if it happens again.",
        ) from error


async def while_connected(request: Request, work: Callable[[], Awaitable[_Answer]]) -> _Answer:
    """Cancel `work` as soon as the client leaves. The request's body must have been read."""
    scope = anyio.CancelScope()

    async def watch() -> None:
        while (await request.receive())["type"] != "http.disconnect":
            pass
        scope.cancel()

    watcher = asyncio.create_task(watch())
    try:
        with scope:
            return await work()
    finally:
        watcher.cancel()
    log("upload abandoned", user=request.user.name)
    raise Refusal(499, "abandoned", "The client left before the upload was read. Nothing was stored.")


def _in_child(memory_limit_mb: int, read: Callable[..., _Answer], *arguments: Any) -> _Answer:
    _set_up_child(memory_limit_mb)
    try:
        return read(*arguments)
    except Exception as error:
        error.add_note(traceback.format_exc())  # for the log: a traceback does not cross to the parent
        raise


@cache
def _set_up_child(memory_limit_mb: int) -> ChildGroup:
    os.nice(_NICENESS)
    with suppress(ValueError, OSError):  # macOS has no such limit
        most_bytes = psutil.Process().memory_info().vms + memory_limit_mb * MIB
        resource.setrlimit(resource.RLIMIT_AS, (most_bytes, resource.getrlimit(resource.RLIMIT_AS)[1]))
    # A workbook is read by a process of its own, which must not outlive this one.
    children = ChildGroup()
    os.setpgid(0, children.group)
    return children
