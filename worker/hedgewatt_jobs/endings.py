"""Wake the requests that wait for a job, without a thread or a connection for each."""

import asyncio
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from hedgewatt_jobs.broker import ENDINGS, Broker
from hedgewatt_jobs.recovery import outage_logged

_LOOK_UP_EVERY_S = 0.25


class Endings:
    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._waiters: dict[Callable[[], object], str] = {}

    @contextmanager
    def watching(self, job_id: str) -> Iterator[asyncio.Event]:
        """An event that is set when the job may have ended. The store has the last word."""
        event = asyncio.Event()
        wake = partial(asyncio.get_running_loop().call_soon_threadsafe, event.set)
        self._waiters[wake] = job_id
        try:
            yield event
        finally:
            del self._waiters[wake]

    def wake(self, job_id: str) -> None:
        for wake, watched in self._waiters.copy().items():
            if watched == job_id:
                with suppress(RuntimeError):  # the waiter's event loop has just closed
                    wake()

    def listen(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            with outage_logged(), self._broker.connected() as client, client.pubsub() as news:
                news.subscribe(ENDINGS)
                while not stopping.is_set():
                    if message := news.get_message(ignore_subscribe_messages=True, timeout=_LOOK_UP_EVERY_S):
                        self.wake(message["data"])
            stopping.wait(_LOOK_UP_EVERY_S)
