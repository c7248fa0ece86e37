"""All that the HTTP layer asks of the service. Safe to call from many threads."""

import asyncio
import threading
import time
from dataclasses import dataclass, replace
from typing import Self

from hedgewatt.aliases import Json
from hedgewatt.inputs.case import Case
from hedgewatt.settings import Settings
from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.catalog import Catalog
from hedgewatt_jobs.completions import Completions
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.errors import BrokerError
from hedgewatt_jobs.inputs import CASES, PRICES, Inputs
from hedgewatt_jobs.lanes import LANES, Kind, lane_for
from hedgewatt_jobs.logs import log
from hedgewatt_jobs.recovery import SWEEP_EVERY_S, outage_logged, sweep
from hedgewatt_jobs.store.database import Database, database_url
from hedgewatt_jobs.store.leases import Leases
from hedgewatt_jobs.store.records import JobSpec, Origin, Run
from hedgewatt_jobs.store.runs import Runs
from hedgewatt_jobs.store.users import Users

# How often a waiting request reads the store anyway, in case the broker lost the news of the ending.
_READ_EVERY_S = 0.5


@dataclass(frozen=True)
class Health:
    store: bool
    broker: bool
    worker: bool


class Service:
    """Creating it opens and upgrades the store. Inside `with`, it also listens for completions and sweeps."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self._database = Database.open(database_url(config))
        self._broker = Broker(config.broker_url_used)
        self._inputs = Inputs(self._database)
        self._leases = Leases(self._database)
        self._runs = Runs(self._database)
        self._completions = Completions(self._broker)
        self._stopping = threading.Event()
        self._threads = [
            threading.Thread(target=self._completions.listen, args=[self._stopping], daemon=True),
            threading.Thread(target=self._keep_sweeping, daemon=True),
        ]
        self._delay_reason: str | None = None
        self.cases = Catalog(self._database, CASES)
        self.prices = Catalog(self._database, PRICES)
        self.users = Users(self._database)

    def __enter__(self) -> Self:
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._stopping.set()
        for thread in self._threads:
            thread.join()
        self._broker.close()
        self._database.close()

    def submit(self, kind: Kind, origin: Origin, settings: Settings, options: Json | None = None) -> Run:
        """Once this returns, the job is stored and will be run, even if the broker is away just now.

        `options` are the keyword arguments of `frontier`, or the fields of a `BacktestPlan`, as JSON.
        """
        spec = JobSpec(
            kind=kind,
            case_hash=self.cases.content_hash(origin.case_id),
            prices_hash=self.prices.content_hash(origin.prices_id),
            forecast_hash=None
            if origin.forecast_id is None
            else self.prices.content_hash(origin.forecast_id),
            settings=settings.to_json(),
            options={name: value for name, value in (options or {}).items() if value is not None},
        )
        self._inputs.check(spec)
        lane = lane_for(kind, self._inputs.case(spec.case_hash), settings)
        run, is_new = self._runs.add(spec, origin, lane, self.config.max_queued_jobs)
        if is_new:
            with outage_logged():
                self._broker.notify(lane)
        log("run accepted", job_id=run.job_id, run_id=run.id, kind=kind, user=origin.requested_by, new=is_new)
        return self._explained(run)

    def get(self, run_id: str, kind: Kind) -> Run:
        return self._explained(self._runs.get(run_id, kind))

    async def wait(self, run_id: str, kind: Kind, seconds: float) -> Run:
        """The run as soon as it has ended, or as it stands after `seconds`."""
        deadline = time.monotonic() + seconds
        with self._completions.waiter() as waiter:
            while True:
                run = await asyncio.to_thread(self.get, run_id, kind)
                left_s = deadline - time.monotonic()
                if run.is_finished or left_s <= 0:
                    return run
                waiter.job_id = run.job_id
                await waiter.wait(min(left_s, _READ_EVERY_S))

    def cancel(self, run_id: str, kind: Kind, user: str | None = None) -> Run:
        """A run that has ended stays as it is. The job goes on while another run waits for it."""
        run = self._runs.cancel(run_id, kind)
        if run.status == "cancelled":
            log("run cancelled", job_id=run.job_id, run_id=run.id, user=user)
            self._completions.wake(run.job_id)
        return run

    def rename(self, run_id: str, kind: Kind, name: str | None) -> Run:
        return self._runs.rename(run_id, kind, name)

    def latest(self, kind: Kind, *, named: bool = False, limit: int = 200) -> list[Run]:
        """Newest first, with headlines in place of results."""
        return self._runs.latest(kind, named=named, limit=limit)

    def solved_case(self, run_id: str) -> Case:
        """The case of a finished solve, with its load lined up, as the exports need it."""
        return self._inputs.case(self._runs.solved_case_hash(run_id))

    def health(self) -> Health:
        store = broker = worker = False
        with outage_logged():
            self._leases.waiting()
            store = True
        with outage_logged():
            worker = all(self._broker.present(lane) for lane in LANES)
            broker = True
            store = store and self._broker.trouble() is None
        return Health(store, broker, worker)

    def _explained(self, run: Run) -> Run:
        if run.is_finished or self._delay_reason is None:
            return run
        return replace(run, progress_message=self._delay_reason)

    def _keep_sweeping(self) -> None:
        while not self._stopping.wait(SWEEP_EVERY_S):
            sweep(self._leases, self._broker)
            self._delay_reason = self._find_delay_reason()

    def _find_delay_reason(self) -> str | None:
        try:
            if not any(self._broker.present(lane) for lane in LANES):
                return "No worker is running. The job starts as soon as one does."
            return self._broker.trouble()
        except BrokerError:
            return "The broker does not answer. Waiting jobs start as soon as it is back."
