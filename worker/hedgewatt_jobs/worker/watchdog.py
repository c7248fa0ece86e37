"""Heartbeats for the solver processes, and the rules for stopping one from outside."""

import logging
import signal
import time
from collections.abc import Sequence

from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.lanes import Lane
from hedgewatt_jobs.logs import log
from hedgewatt_jobs.recovery import announce_releases, outage_logged
from hedgewatt_jobs.store.leases import Leases
from hedgewatt_jobs.worker.process import SolverProcess
from hedgewatt_jobs.worker.status import Activity

# Most cancelled work ends or notices within this time, and so keeps its process and that one's caches.
_CANCEL_GRACE_S = 1.5
MOST_QUICK_CPU_S = 1.0
_UNRESPONSIVE_AFTER_S = 4.0


class Watchdog:
    def __init__(self, leases: Leases, broker: Broker) -> None:
        self._leases = leases
        self._broker = broker
        self._unwanted_since: dict[str, float] = {}  # by lease
        self._idle_since: dict[tuple[str, int], float] = {}  # by process, and its count of changes

    def heartbeat(self, processes: Sequence[SolverProcess]) -> None:
        activities = _activities(processes)
        with outage_logged():
            if leases := [activity.lease for _, activity in activities if not activity.is_helping]:
                self._leases.renew(leases)
        serving = [(process.lane, process.name) for process in processes if process.status.is_ready]
        helping = [(activity.lease, process.name) for process, activity in activities if activity.is_helping]
        with outage_logged():
            self._broker.heartbeat([*serving, *helping])
            self._stop_unresponsive(processes)

    def check(self, processes: Sequence[SolverProcess]) -> None:
        activities = _activities(processes)
        with outage_logged():
            self._stop_unwanted(activities)
        for process, activity in activities:
            with outage_logged():
                if time.monotonic() - activity.started_s > activity.time_limit_s:
                    self._stop_overdue(process, activity)
                elif self._blocks_quick_lane(process, activity):
                    self.hand_back(process, activity, "slow", "Starting again among the slow solves")

    def clean_up_after(self, process: SolverProcess) -> None:
        """Free whatever a dead process held, without waiting for its lease to run out."""
        activity = process.status.activity()
        with outage_logged():
            if activity and not activity.is_helping:
                reason = f"its solver process {_death(process.exit_code)}"
                announce_releases(self._leases.release(activity.lease, reason), self._broker)
        with outage_logged():
            self._broker.deregister(process.lane, process.name)
            if activity:
                self._broker.deregister(activity.lease, process.name)

    def hand_back(self, process: SolverProcess, activity: Activity, lane: Lane, message: str) -> None:
        if not activity.is_helping and self._leases.hand_back(activity.lease, lane, message):
            process.kill()
            log("job handed back", job_id=activity.job_id, reason=message)
            self._broker.notify(lane)

    def _stop_unwanted(self, activities: list[tuple[SolverProcess, Activity]]) -> None:
        now_s = time.monotonic()
        leases = {activity.lease for _, activity in activities}
        unwanted = leases - self._leases.live(leases) if leases else set()
        self._unwanted_since = {lease: self._unwanted_since.get(lease, now_s) for lease in unwanted}
        for process, activity in activities:
            is_late = now_s - self._unwanted_since.get(activity.lease, now_s) > _CANCEL_GRACE_S
            if is_late and process.status.activity() == activity:
                process.kill()
                log("solver process stopped", job_id=activity.job_id, reason="its job is no longer wanted")

    def _stop_overdue(self, process: SolverProcess, activity: Activity) -> None:
        message = (
            f"The job was stopped at its hard time limit of {activity.time_limit_s:.0f} seconds. Choose a "
            "faster method or less work, or raise time_limit_s and the workers' HEDGEWATT_JOB_TIME_LIMIT_S."
        )
        if self._leases.fail(activity.lease, {"code": "time_limit", "message": message}):
            process.kill()
            log("job failed", logging.WARNING, job_id=activity.job_id, reason=message)
            self._broker.announce_completion(activity.job_id)

    def _blocks_quick_lane(self, process: SolverProcess, activity: Activity) -> bool:
        return (
            process.lane == "quick"
            and process.cpu_s() - activity.started_cpu_s > MOST_QUICK_CPU_S
            and self._broker.notifications_waiting("quick") > 0
        )

    def _stop_unresponsive(self, processes: Sequence[SolverProcess]) -> None:
        """A process that stays idle while its queue holds messages has a dead connection, or is frozen."""
        now_s = time.monotonic()
        idle = {
            (process.name, process.status.changes): process
            for process in processes
            if process.status.is_ready
            and not process.status.activity()
            and self._broker.notifications_waiting(process.lane)
        }
        self._idle_since = {key: self._idle_since.get(key, now_s) for key in idle}
        for key, process in idle.items():
            if now_s - self._idle_since[key] > _UNRESPONSIVE_AFTER_S:
                process.kill()
                log("solver process stopped", logging.WARNING, lane=process.lane, reason="it takes no jobs")


def _activities(processes: Sequence[SolverProcess]) -> list[tuple[SolverProcess, Activity]]:
    return [
        (process, activity)
        for process in processes
        if (activity := process.status.activity()) and activity.job_id
    ]


def _death(exit_code: int | None) -> str:
    if exit_code and exit_code < 0:
        return f"was ended by signal {-exit_code} ({signal.strsignal(-exit_code)})"
    return f"exited with code {exit_code}"
