"""Heartbeats for the solver processes, and the rules for stopping one from outside."""

import logging
import signal
import time
from collections.abc import Sequence

from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.lanes import Lane
from hedgewatt_jobs.logs import log
from hedgewatt_jobs.recovery import outage_logged, pass_on
from hedgewatt_jobs.store.leases import Leases
from hedgewatt_jobs.worker.process import SolverProcess
from hedgewatt_jobs.worker.slot import Duty

# Most cancelled work ends or notices within this time, and so keeps its process and that one's caches.
_CANCEL_GRACE_S = 1.5
MOST_QUICK_CPU_S = 1.0
_DEAF_AFTER_S = 4.0


class Warden:
    def __init__(self, leases: Leases, broker: Broker) -> None:
        self._leases = leases
        self._broker = broker
        self._unwanted_since: dict[str, float] = {}  # by lease
        self._unheard_since: dict[tuple[str, int], float] = {}  # by process, and its count of changes

    def beat(self, processes: Sequence[SolverProcess]) -> None:
        duties = _duties(processes)
        with outage_logged():
            if leases := [duty.lease for _, duty in duties if not duty.is_helping]:
                self._leases.renew(leases)
        serving = [(process.lane, process.name) for process in processes if process.slot.is_ready]
        helping = [(duty.lease, process.name) for process, duty in duties if duty.is_helping]
        with outage_logged():
            self._broker.attend([*serving, *helping])
            self._stop_deaf(processes)

    def patrol(self, processes: Sequence[SolverProcess]) -> None:
        duties = _duties(processes)
        with outage_logged():
            self._stop_unwanted(duties)
        for process, duty in duties:
            with outage_logged():
                if time.monotonic() - duty.started_s > duty.time_limit_s:
                    self._stop_overdue(process, duty)
                elif self._blocks_quick_lane(process, duty):
                    self.hand_back(process, duty, "slow", "Starting again among the slow solves")

    def bury(self, process: SolverProcess) -> None:
        """Free whatever a dead process held, without waiting for its lease to run out."""
        duty = process.slot.duty()
        with outage_logged():
            if duty and not duty.is_helping:
                reason = f"its solver process {_death(process.exit_code)}"
                pass_on(self._leases.release(duty.lease, reason), self._broker)
        with outage_logged():
            self._broker.leave(process.lane, process.name)
            if duty:
                self._broker.leave(duty.lease, process.name)

    def hand_back(self, process: SolverProcess, duty: Duty, lane: Lane, message: str) -> None:
        if not duty.is_helping and self._leases.hand_back(duty.lease, lane, message):
            process.kill()
            log("job handed back", job_id=duty.job_id, reason=message)
            self._broker.ring(lane)

    def _stop_unwanted(self, duties: list[tuple[SolverProcess, Duty]]) -> None:
        now_s = time.monotonic()
        leases = {duty.lease for _, duty in duties}
        unwanted = leases - self._leases.live(leases) if leases else set()
        self._unwanted_since = {lease: self._unwanted_since.get(lease, now_s) for lease in unwanted}
        for process, duty in duties:
            is_late = now_s - self._unwanted_since.get(duty.lease, now_s) > _CANCEL_GRACE_S
            if is_late and process.slot.duty() == duty:
                process.kill()
                log("solver process stopped", job_id=duty.job_id, reason="its job is no longer wanted")

    def _stop_overdue(self, process: SolverProcess, duty: Duty) -> None:
        message = (
            f"The job was stopped at its hard time limit of {duty.time_limit_s:.0f} seconds. Choose a faster "
            "method or less work, or raise time_limit_s and the workers' HEDGEWATT_JOB_TIME_LIMIT_S."
        )
        if self._leases.fail(duty.lease, {"code": "time_limit", "message": message}):
            process.kill()
            log("job failed", logging.WARNING, job_id=duty.job_id, reason=message)
            self._broker.announce_ending(duty.job_id)

    def _blocks_quick_lane(self, process: SolverProcess, duty: Duty) -> bool:
        return (
            process.lane == "quick"
            and process.cpu_s() - duty.started_cpu_s > MOST_QUICK_CPU_S
            and self._broker.rings_waiting("quick") > 0
        )

    def _stop_deaf(self, processes: Sequence[SolverProcess]) -> None:
        """A process that stays idle while its queue holds messages has a dead connection, or is frozen."""
        now_s = time.monotonic()
        idle = {
            (process.name, process.slot.changes): process
            for process in processes
            if process.slot.is_ready and not process.slot.duty() and self._broker.rings_waiting(process.lane)
        }
        self._unheard_since = {key: self._unheard_since.get(key, now_s) for key in idle}
        for key, process in idle.items():
            if now_s - self._unheard_since[key] > _DEAF_AFTER_S:
                process.kill()
                log("solver process stopped", logging.WARNING, lane=process.lane, reason="it takes no jobs")


def _duties(processes: Sequence[SolverProcess]) -> list[tuple[SolverProcess, Duty]]:
    return [(process, duty) for process in processes if (duty := process.slot.duty()) and duty.job_id]


def _death(exit_code: int | None) -> str:
    if exit_code and exit_code < 0:
        return f"was ended by signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"exited with code {exit_code}"
