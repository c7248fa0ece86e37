"""The engine's runner inside a job: progress goes to the store, and parts to whoever is idle."""

import logging
import time
from collections.abc import Iterator, Sequence
from contextlib import closing

from hedgewatt.aliases import Json
from hedgewatt.running import FinishedParts, Runner, Work
from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.errors import BrokerError
from hedgewatt_jobs.lanes import Lane
from hedgewatt_jobs.logs import log, log_outage
from hedgewatt_jobs.recovery import outage_logged
from hedgewatt_jobs.store import checkpoints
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
        self._resumable_kind: str | None = None
        self._parts_saved = 0
        self._unsaved: list[bytes] = []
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
            self._save_parts()
            if not self._leases.report(self._claim.lease, min(max(float(fraction), 0), 1), message, detail):
                raise LeaseLost
        self._reported_s = time.monotonic()

    def resume(self, kind: str) -> list[tuple[Json, Json]]:
        finished = self._leases.saved_parts(self._claim)
        self._resumable_kind, self._parts_saved = kind, len(finished)
        if finished:
            log("job resumed", job_id=self._claim.job_id, parts=len(finished))
        return finished

    def _save_parts(self) -> None:
        """While the store is away they wait here, and the work goes on."""
        if self._unsaved:
            self._leases.save_parts(self._claim, self._parts_saved, self._unsaved)
            self._parts_saved, self._unsaved = self._parts_saved + len(self._unsaved), []

    def _finished_parts(self, kind: str, work: Work, parts: Sequence[Json]) -> FinishedParts:
        is_alone = len(parts) < 2 or time.monotonic() < self._alone_until_s
        with closing(
            (super()._finished_parts if is_alone else self._with_help)(kind, work, parts)
        ) as finished:
            for index, answer in finished:
                if kind == self._resumable_kind:
                    self._unsaved.append(checkpoints.packed((parts[index], answer)))
                yield index, answer

    def _with_help(self, kind: str, work: Work, parts: Sequence[Json]) -> FinishedParts:
        missing = set(range(len(parts)))
        yield from self._shared(kind, work, parts, missing)
        if missing:
            log("parts taken back", logging.WARNING, job_id=self._claim.job_id, parts=len(missing))
        for index in sorted(missing):
            yield index, work(parts[index])

    def _shared(self, kind: str, work: Work, parts: Sequence[Json], missing: set[int]) -> FinishedParts:
        """The parts that a helper or the broker lost are left in `missing`."""
        self._calls += 1
        part_queue = PartQueue(self._broker, self._claim.lease, kind)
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
