"""Put right what a dead worker or an emptied broker left. Every server and every worker does this."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.errors import BrokerError, StoreError
from hedgewatt_jobs.logs import log, log_outage
from hedgewatt_jobs.store.leases import Leases, Release

SWEEP_EVERY_S = 1.0


@contextmanager
def outage_logged() -> Iterator[None]:
    """For a step that a later sweep makes up for, if the store or the broker is away now."""
    try:
        yield
    except (BrokerError, StoreError) as error:
        log_outage(error)


def sweep(leases: Leases, broker: Broker) -> None:
    """Free the jobs whose leases ran out, and see that every queued job has a notification waiting."""
    with outage_logged():
        announce_releases(leases.release_expired(), broker)
        for lane, queued in leases.waiting().items():
            for _ in range(queued - broker.notifications_waiting(lane)):
                broker.notify(lane)


def announce_releases(releases: Iterable[Release], broker: Broker) -> None:
    for release in releases:
        event = "job interrupted" if release.is_queued else "job failed"
        log(event, logging.WARNING, job_id=release.job_id, reason=release.message)
        with outage_logged():
            if release.is_queued:
                broker.notify(release.lane)
            else:
                broker.announce_completion(release.job_id)
