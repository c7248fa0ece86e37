"""The engine's runner inside a job: progress goes to the store, and parts to whoever is idle."""

import logging
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing

from hedgewatt.aliases import Json
from hedgewatt.running import Runner, Work
from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.errors import BrokerError
from hedgewatt_jobs.lanes import Lane
from hedgewatt_jobs.logs import log, log_outage
from hedgewatt_jobs.recovery import outage_logged
from hedgewatt_jobs.store.leases import Claim, Leases
from hedgewatt_jobs.worker.part_queue import PartQueue

_REPORT_EVERY_S = 0.2
_REQUEST_HELP_EVERY_S = 0.2
_ANSWER_WAIT_S = 0.2
# Each try at a broker that is cut off costs a timeout, which is more than most parts take.
_ALONE_AFTER_OUTAGE_S = 15


class LeaseLost(BaseException):
    """The job was cancelled or given to another process. No handler in the engine may swallow that."""


class JobRunner(Runner):
    """The job's own process works through the parts too, and waits only for helpers that are alive.

    So it finishes with no other process at all, and whatever happens to the helpers or the broker.
    """

    def __init__(self, claim: Claim, lane: Lane, leases: Leases, broker: Broker) -> None:
        self._claim = claim
        self._lane = lane
        self._leases = leases
        self._broker = broker
        self._calls = 0
        self._reported_s = time.monotonic()
        self._help_requested_s = -_REQUEST_HELP_EVERY_S
        self._alone_until_s = 0.0
        self.parts_helped = 0

    @property
    def width(self) -> int:
        with outage_logged():
            return max(1, len(self._broker.present(self._lane)))
        return 1

    def report(self, fraction: float, message: str, detail: Json | None = None) -> None:
        if time.monotonic() - self._reported_s < _REPORT_EVERY_S:
            return
        with outage_logged():
            if not self._leases.report(self._claim.lease, min(max(float(fraction), 0), 1), message, detail):
                raise LeaseLost
        self._reported_s = time.monotonic()

    def spread(
        self, kind: str, work: Work, parts: Sequence[Json], on_done: Callable[[int], None] | None = None
    ) -> list[Json]:
        if len(parts) < 2 or time.monotonic() < self._alone_until_s:
            return super().spread(kind, work, parts, on_done)
        answers: dict[int, Json] = {}

        def note(index: int, answer: Json) -> None:
            answers[index] = answer
            if on_done:
                on_done(len(answers))

        with closing(self._shared(kind, work, parts)) as finished:
            for index, answer in finished:
                note(index, answer)
        if lost := [index for index in range(len(parts)) if index not in answers]:
            log("parts taken back", logging.WARNING, job_id=self._claim.job_id, parts=len(lost))
        for index in lost:
            note(index, work(parts[index]))
        return [answers[index] for index in range(len(parts))]

    def _shared(
        self, kind: str, work: Work, parts: Sequence[Json]
    ) -> Generator[tuple[int, Json], None, None]:
        """Each part's number and answer as it is finished, except those a helper or the broker lost."""
        self._calls += 1
        part_queue = PartQueue(self._broker, self._claim.lease, kind)
        missing = set(range(len(parts)))
        try:
            part_queue.offer({(self._calls, index): parts[index] for index in range(1, len(parts))})
            index: int | None = 0
            while index is not None:
                self._request_help(kind, len(missing) - 1)
                missing.discard(index)
                yield index, work(parts[index])
                yield from self._collect(part_queue, missing)
                ticket = part_queue.take_first()
                index = ticket[1] if ticket else None
            # Looking for helpers before answers means that one who answers and then leaves is not missed.
            has_helpers = True
            while missing and has_helpers:
                has_helpers = bool(self._broker.present(self._claim.lease))
                yield from self._collect(part_queue, missing, _ANSWER_WAIT_S if has_helpers else 0)
        except BrokerError as error:
            log_outage(error)
            self._alone_until_s = time.monotonic() + _ALONE_AFTER_OUTAGE_S
        finally:
            if missing:
                with outage_logged():
                    part_queue.clear()

    def _collect(
        self, part_queue: PartQueue, missing: set[int], wait_s: float = 0
    ) -> Iterator[tuple[int, Json]]:
        for (call, index), answer in part_queue.answers(wait_s):
            if call == self._calls and index in missing:
                missing.remove(index)
                self.parts_helped += 1
                yield index, answer

    def _request_help(self, kind: str, spare_parts: int) -> None:
        if time.monotonic() - self._help_requested_s < _REQUEST_HELP_EVERY_S:
            return
        self._help_requested_s = time.monotonic()
        coming = len(self._broker.present(self._claim.lease)) + self._broker.help_requests_waiting(self._lane)
        for _ in range(min(self.width - 1, spare_parts) - coming):
            self._broker.request_help(self._lane, self._claim.lease, kind)
