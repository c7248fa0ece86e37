"""What a solver process does with each message from its queues."""

import logging
import os
import time
from collections.abc import Callable

from hedgewatt.aliases import Json
from hedgewatt.errors import HedgewattError
from hedgewatt_jobs.broker import Broker, process_name
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.errors import BrokerError, DiskFullError, StoreError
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
_STORE_PATIENCE_S = 60
_STORE_RETRY_S = 0.5


class Tasks:
    def __init__(
        self, config: Config, database: Database, broker: Broker, lane: Lane, status: SharedStatus
    ) -> None:
        self._job_time_limit_s = config.job_time_limit_s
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
                self._status.name_job(claim.job_id, self._time_limit_s(claim.spec))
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
        part_queue = PartQueue(self._broker, claim.lease, kind)
        while not self._broker.notifications_waiting(self._lane) and (
            taken := part_queue.take_last(_HELPER_IDLE_S)
        ):
            ticket, part = taken
            part_queue.answer(ticket, work(part))

    def _run(self, claim: Claim) -> None:
        started_s = time.monotonic()
        log("job started", job_id=claim.job_id, kind=claim.spec.kind, lane=self._lane, attempt=claim.attempt)
        runner = JobRunner(claim, self._lane, self._leases, self._broker)
        try:
            outcome = self._computer.compute(claim.spec, runner)
            is_stored = self._finish(claim, outcome)
        except LeaseLost:
            is_stored = False
        except BaseException as error:  # a solver's panic is no Exception
            self._fail(claim, error)
            return
        seconds = round(time.monotonic() - started_s, 3)
        event = "job done" if is_stored else "job dropped"
        log(event, job_id=claim.job_id, seconds=seconds, parts_helped=runner.parts_helped)

    def _finish(self, claim: Claim, outcome: Outcome) -> bool:
        def write() -> bool:
            try:
                return self._leases.finish(claim.lease, outcome)
            except DiskFullError as error:
                # The reason may fit where the result does not.
                self._leases.fail(claim.lease, error.to_json())
                log("job failed", logging.ERROR, job_id=claim.job_id, reason=str(error))
                return False

        return self._end(claim, write)

    def _fail(self, claim: Claim, error: BaseException) -> None:
        described = _described(error, claim.job_id)
        is_bug = described["code"] == "internal"
        level = logging.ERROR if is_bug else logging.WARNING
        log("job failed", level, exc_info=is_bug, job_id=claim.job_id, reason=described["message"])
        self._end(claim, lambda: self._leases.fail(claim.lease, described))

    def _end(self, claim: Claim, write: Callable[[], bool]) -> bool:
        """Wait out a short outage of the store. After a long one the lease lapses and the job runs again."""
        deadline = time.monotonic() + _STORE_PATIENCE_S
        while time.monotonic() < deadline:
            try:
                is_written = write()
            except StoreError as error:
                self._make_known(error)
                time.sleep(_STORE_RETRY_S)
            else:
                with outage_logged():
                    self._broker.announce_completion(claim.job_id)
                return is_written
        return False

    def _make_known(self, error: StoreError) -> None:
        log_outage(error)
        with outage_logged():
            self._broker.announce_trouble(str(error))

    def _time_limit_s(self, spec: JobSpec) -> float:
        if spec.kind != "solve":
            return self._job_time_limit_s
        # The solver's own limit comes first, and may still yield a schedule. This one catches the rest.
        return min(self._job_time_limit_s, 1.5 * spec.settings["time_limit_s"] + 20)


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
