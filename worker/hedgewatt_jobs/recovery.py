"""Put right what a dead worker or an emptied broker left. Every server and every worker does this."""

import logging
import math
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.errors import BrokerError, StoreError
from hedgewatt_jobs.logs import log, log_outage
from hedgewatt_jobs.store.leases import Leases, Release

SWEEP_EVERY_S = 1.0
GRACE_S = 4.0
# After an outage of the store, a worker may need this long to find its old connection dead.
_RECONNECT_S = 20.0


@contextmanager
def outage_logged() -> Iterator[None]:
    """For a step that a later sweep makes up for, if the store or the broker is away now."""
    try:
        yield
    except (BrokerError, StoreError) as error:
        log_outage(error)


class Sweeper:
    def __init__(self, leases: Leases, broker: Broker) -> None:
        self._leases = leases
        self._broker = broker
        self._outage_seen_s = -math.inf

    def sweep(self) -> None:
        """Free the jobs whose leases ran out, and see that every queued job has a notification waiting."""
        try:
            announce_releases(self._leases.release_expired(self._grace_s()), self._broker)
            for lane, queued in self._leases.waiting().items():
                for _ in range(queued - self._broker.notifications_waiting(lane)):
                    self._broker.notify(lane)
        except StoreError as error:
            self._outage_seen_s = time.monotonic()
            log_outage(error)
        except BrokerError as error:
            log_outage(error)

    def _grace_s(self) -> float:
        return max(GRACE_S, self._outage_seen_s + _RECONNECT_S - time.monotonic())


def announce_releases(releases: Iterable[Release], broker: Broker) -> None:
    for release in releases:
        event = "job interrupted" if release.is_queued else "job failed"
        log(event, logging.WARNING, job_id=release.job_id, reason=release.message)
        with outage_logged():
            if release.is_queued:
                broker.notify(release.lane)
            else:
                broker.announce_completion(release.job_id)
