"""A solver process: a Celery worker that runs one task at a time, and takes none ahead."""

import multiprocessing
import os
import signal

import psutil
from threadpoolctl import threadpool_limits

from hedgewatt_jobs.broker import HELP, RUN_NEXT, Broker, help_queue, job_queue, process_name
from hedgewatt_jobs.child_group import ChildGroup
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.lanes import NICENESS, Lane
from hedgewatt_jobs.store.database import Database, database_url
from hedgewatt_jobs.worker.status import SharedStatus
from hedgewatt_jobs.worker.tasks import Tasks


class SolverProcess:
    """Forked from a supervisor that has loaded the solvers, so a replacement is ready in a moment."""

    def __init__(self, config: Config, lane: Lane, children: ChildGroup) -> None:
        self.lane = lane
        self.status = SharedStatus()
        self.was_stopped = False
        arguments = (config, lane, self.status, children)
        self._process = multiprocessing.get_context("fork").Process(target=_consume, args=arguments)
        self._process.start()
        self.sentinel = self._process.sentinel
        self._usage = psutil.Process(self._process.pid)
        self.name = process_name(self._usage.pid)

    @property
    def exit_code(self) -> int | None:
        return self._process.exitcode

    def cpu_s(self) -> float:
        try:
            return sum(self._usage.cpu_times()[:2])
        except psutil.Error:
            return 0.0

    def kill(self) -> None:
        self.was_stopped = True
        self._process.kill()
        self._process.join()


def _consume(config: Config, lane: Lane, status: SharedStatus, children: ChildGroup) -> None:
    children.join_after_fork()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    os.nice(NICENESS[lane])
    # There is a process for each core already. The variables reach the libraries that start threads later.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")
    threadpool_limits(1)
    broker = Broker(config.broker_url_used)
    tasks = Tasks(config, Database(database_url(config)), broker, lane, status)
    app = broker.celery
    app.set_current()
    app.task(name=RUN_NEXT, shared=False)(tasks.run_next)
    app.task(name=HELP, shared=False)(tasks.help)
    app.WorkController(
        hostname=f"{lane}@{process_name(os.getpid())}",
        pool_cls="solo",
        concurrency=1,
        queues=[job_queue(lane), help_queue(lane)],
        ready_callback=lambda _consumer: status.mark_ready(),
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    ).start()
