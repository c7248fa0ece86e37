"""Wake the requests that wait for a job, without a thread or a connection for each."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from hedgewatt_jobs.broker import COMPLETIONS, Broker
from hedgewatt_jobs.recovery import outage_logged

_LOOK_UP_EVERY_S = 0.25


class Waiter:
    """Begins before the run is first read, and so heeds every job until it is told which."""

    def __init__(self) -> None:
        self.job_id: str | None = None
        self._loop = asyncio.get_running_loop()
        self._news = asyncio.Event()

    def notify(self, job_id: str) -> None:
        if self.job_id in (None, job_id):
            with suppress(RuntimeError):  # the event loop has just closed
                self._loop.call_soon_threadsafe(self._news.set)

    async def wait(self, seconds: float) -> None:
        """Return once the job may have ended. The store has the last word."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self._news.wait(), seconds)
        self._news.clear()


class Completions:
    def __init__(self, broker: Broker) -> None:
        self._broker = broker
        self._waiters: set[Waiter] = set()

    @contextmanager
    def waiter(self) -> Iterator[Waiter]:
        waiter = Waiter()
        self._waiters.add(waiter)
        try:
            yield waiter
        finally:
            self._waiters.remove(waiter)

    def wake(self, job_id: str) -> None:
        for waiter in self._waiters.copy():
            waiter.notify(job_id)

    def listen(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            with outage_logged(), self._broker.connected() as client, client.pubsub() as news:
                news.subscribe(COMPLETIONS)
                while not stopping.is_set():
                    if message := news.get_message(ignore_subscribe_messages=True, timeout=_LOOK_UP_EVERY_S):
                        self.wake(message["data"])
            stopping.wait(_LOOK_UP_EVERY_S)
