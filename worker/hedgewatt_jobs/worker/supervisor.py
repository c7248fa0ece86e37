"""Keep a worker's solver processes running. It has one thread, which is what makes forking safe."""

import gc
import logging
import multiprocessing.connection
import signal
import time

from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.child_group import ChildGroup
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.lanes import LANES
from hedgewatt_jobs.logs import log
from hedgewatt_jobs.recovery import SWEEP_EVERY_S, Sweeper, outage_logged
from hedgewatt_jobs.store.database import Database, database_url, flush_store
from hedgewatt_jobs.store.leases import Leases
from hedgewatt_jobs.worker.process import SolverProcess
from hedgewatt_jobs.worker.watchdog import Watchdog

_CHECK_EVERY_S = 0.2
# A process that cannot start is tried again at this pace, not in a tight loop.
_RETRY_AFTER_S = 1.0


def run_worker(config: Config) -> None:
    """Return on SIGTERM or Ctrl-C, with the running jobs queued again for other workers."""
    database = Database.open(database_url(config))
    # Frozen objects are never touched by the collector, so the forks go on sharing their memory.
    gc.freeze()
    with ChildGroup() as children:
        Supervisor(config, database, children).run()
    flush_store(config)


class Supervisor:
    def __init__(self, config: Config, database: Database, children: ChildGroup) -> None:
        self._config = config
        self._database = database
        self._children = children
        self._broker = Broker(config.broker_url_used)
        leases = Leases(database)
        self._watchdog = Watchdog(leases, self._broker)
        self._sweeper = Sweeper(leases, self._broker)
        self._processes: list[SolverProcess] = []
        self._next_start_s = 0.0
        self._is_stopping = False

    def run(self) -> None:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: setattr(self, "_is_stopping", True))
        places = {"database": self._database.place, "broker": self._broker.place}
        log("worker started", concurrency=self._config.concurrency, **places)
        next_heartbeat_s, announced = 0.0, 0
        while not self._is_stopping:
            self._reap_dead()
            self._fill_lanes()
            self._watchdog.check(self._processes)
            ready = sum(process.status.is_ready for process in self._processes)
            if time.monotonic() >= next_heartbeat_s or ready > announced:
                next_heartbeat_s = time.monotonic() + SWEEP_EVERY_S
                self._watchdog.heartbeat(self._processes)
                self._sweeper.sweep()
            if announced < ready == len(LANES) * self._config.concurrency:
                log("worker ready")
            announced = ready
            multiprocessing.connection.wait([each.sentinel for each in self._processes], _CHECK_EVERY_S)
        self._stop()

    def _reap_dead(self) -> None:
        for process in [each for each in self._processes if each.exit_code is not None]:
            self._processes.remove(process)
            if not process.was_stopped:
                log("solver process lost", logging.WARNING, lane=process.lane, exit_code=process.exit_code)
            if not process.status.is_ready:
                self._next_start_s = time.monotonic() + _RETRY_AFTER_S
            self._watchdog.clean_up_after(process)

    def _fill_lanes(self) -> None:
        running = [process.lane for process in self._processes]
        lacking = [lane for lane in LANES for _ in range(self._config.concurrency - running.count(lane))]
        if not lacking or time.monotonic() < self._next_start_s:
            return
        with outage_logged():
            self._broker.ping()
            # A connection to a database must never cross a fork.
            self._database.close()
            self._processes += [SolverProcess(self._config, lane, self._children) for lane in lacking]

    def _stop(self) -> None:
        for process in self._processes:
            process.kill()
        for process in self._processes:
            if activity := process.status.activity():
                with outage_logged():
                    self._watchdog.hand_back(process, activity, process.lane, "Waiting for another worker")
            self._watchdog.clean_up_after(process)
        log("worker stopped")
