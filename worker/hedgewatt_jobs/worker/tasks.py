"""What a solver process does with each message from its queues."""

import logging
import os
import time
from collections.abc import Callable
from typing import TypeVar

from hedgewatt.aliases import Json
from hedgewatt.errors import HedgewattError
from hedgewatt.settings import Settings
from hedgewatt_jobs.broker import Broker, process_name
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.errors import BrokerError, StoreError
from hedgewatt_jobs.lanes import Lane
from hedgewatt_jobs.logs import log, log_outage
from hedgewatt_jobs.recovery import outage_logged
from hedgewatt_jobs.store.database import Database
from hedgewatt_jobs.store.leases import Claim, Leases, Outcome
from hedgewatt_jobs.store.records import JobSpec
from hedgewatt_jobs.store.schema import new_id
from hedgewatt_jobs.worker.computing import Computer
from hedgewatt_jobs.worker.part_queue import PartQueue
from hedgewatt_jobs.worker.runner import JobRunner, LeaseLost
from hedgewatt_jobs.worker.status import SharedStatus

# Long enough to bridge the pause between two rounds of ADMM.
_HELPER_IDLE_S = 0.3
_STORE_RETRY_S = 0.5
_MOST_REFUSALS = 3

_Answer = TypeVar("_Answer")


class Tasks:
    def __init__(
        self, config: Config, database: Database, broker: Broker, lane: Lane, status: SharedStatus
    ) -> None:
        self._job_time_limit_s = config.job_time_limit_s
        self._database = database
        self._leases = Leases(database)
        self._computer = Computer(database)
        self._broker = broker
        self._lane = lane
        self._status = status
        self._name = process_name(os.getpid())

    def run_next(self) -> None:
        lease = new_id()
        # The supervisor knows the lease before the store does, so no death can fall between the two.
        with self._status.holding(lease):
            try:
                claim = self._leases.claim(self._lane, lease, self._name)
            except StoreError as error:
                self._make_known(error)
                return
            if claim:
                self._status.name_job(claim.job_id)
                self._run(claim)

    def help(self, lease: str, kind: str) -> None:
        """Work on another process's parts until they run out, or a job of its own is waiting."""
        with self._status.holding(lease, is_helping=True), outage_logged():
            if claim := self._leases.find(lease):
                self._status.name_job(claim.job_id)
                self._broker.heartbeat([(lease, self._name)])
                try:
                    self._take_parts(claim, kind)
                except BrokerError:
                    raise
                except Exception as error:
                    # The job's own process does the part again, and reports the error if it recurs.
                    log("part failed", logging.WARNING, job_id=claim.job_id, reason=str(error))
                finally:
                    self._broker.deregister(lease, self._name)

    def _take_parts(self, claim: Claim, kind: str) -> None:
        work = self._computer.work(claim.spec, kind)
        parts = PartQueue(self._broker, claim.lease, kind)
        while not self._broker.notifications_waiting(self._lane) and (
            taken := parts.take_last(_HELPER_IDLE_S)
        ):
            ticket, part = taken
            parts.answer(ticket, work(part))

    def _run(self, claim: Claim) -> None:
        started_s = time.monotonic()
        log("job started", job_id=claim.job_id, kind=claim.spec.kind, lane=self._lane, attempt=claim.attempt)
        runner = JobRunner(claim, self._lane, self._leases, self._broker)
        try:
            outcome = self._patiently(claim, lambda: self._compute(claim, runner))
            is_stored = self._end(claim, lambda: self._leases.finish(claim.lease, outcome))
        except LeaseLost:
            is_stored = False
        except BaseException as error:  # a solver's panic is no Exception
            self._fail(claim, error)
            return
        seconds = round(time.monotonic() - started_s, 3)
        event = "job done" if is_stored else "job dropped"
        log(event, job_id=claim.job_id, seconds=seconds, parts_helped=runner.parts_helped)

    def _compute(self, claim: Claim, runner: JobRunner) -> Outcome:
        with self._status.time_limit(self._time_limit_s(claim.spec)):
            return self._computer.compute(claim.spec, runner)

    def _fail(self, claim: Claim, error: BaseException) -> None:
        described = _described(error, claim.job_id)
        is_bug = described["code"] == "internal"
        level = logging.ERROR if is_bug else logging.WARNING
        log("job failed", level, exc_info=is_bug, job_id=claim.job_id, reason=described["message"])
        self._end(claim, lambda: self._leases.fail(claim.lease, described))

    def _end(self, claim: Claim, write: Callable[[], bool]) -> bool:
        is_written = self._patiently(claim, write)
        with outage_logged():
            self._broker.announce_completion(claim.job_id)
        return is_written

    def _patiently(self, claim: Claim, step: Callable[[], _Answer]) -> _Answer:
        """Wait out any outage of the store. Only a step that a sound store keeps refusing has failed."""
        refusals = 0
        while True:
            try:
                return step()
            except StoreError as error:
                self._make_known(error)
                refusals = refusals + 1 if self._store_is_sound(claim) else 0
                if refusals == _MOST_REFUSALS:
                    raise
                time.sleep(_STORE_RETRY_S)

    def _store_is_sound(self, claim: Claim) -> bool:
        with outage_logged():
            self._leases.renew([claim.lease])
            self._database.check_room()
            return True
        return False

    def _make_known(self, error: StoreError) -> None:
        log_outage(error)
        with outage_logged():
            self._broker.announce_trouble(str(error))

    def _time_limit_s(self, spec: JobSpec) -> float:
        if spec.kind != "solve":
            return self._job_time_limit_s
        # The solver's own limit comes first, and may still yield a schedule. This one catches the rest.
        return min(self._job_time_limit_s, 1.5 * Settings.from_json(spec.settings).time_limit_s + 20)


def _described(error: BaseException, job_id: str) -> Json:
    if isinstance(error, HedgewattError):
        return error.to_json()
    if isinstance(error, MemoryError):
        message = "The worker ran out of memory. Try a lighter method or a smaller case."
        return {"code": "memory", "message": message}
    return {
        "code": "internal",
        "message": f"Hedgewatt met an error of its own ({type(error).__name__}). Try another method, and "
        f"report the error with the worker's log for job {job_id}.",
    }
