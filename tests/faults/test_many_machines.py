"""Redis, PostgreSQL, a server and two workers that share no folder."""

from contextlib import ExitStack
from dataclasses import dataclass

import psutil
import pytest

from hedgewatt.analysis.frontier import frontier
from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.lanes import LANES
from tests.support.desk import Desk, await_gone, bundled_request, fresh_settings
from tests.support.services import Postgres, Redis, eventually, running_postgres, running_redis
from tests.support.stack import Command, running_server, running_worker

pytestmark = pytest.mark.service


@dataclass(frozen=True)
class Cluster:
    postgres: Postgres
    redis: Redis
    server: Command
    workers: list[Command]

    def present(self, group):
        return Broker(self.redis.url).present(group)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    folder = tmp_path_factory.mktemp("machines")
    with ExitStack() as stack:
        postgres, redis = stack.enter_context(running_postgres()), stack.enter_context(running_redis())
        env = {"HEDGEWATT_DATABASE_URL": postgres.new_database(), "HEDGEWATT_BROKER_URL": redis.url}
        server = stack.enter_context(running_server(folder / "api", env, flags=["--no-worker"]))
        assert server.status_of_health() == 503
        early = Desk(server).ask_quick()
        eventually(lambda: "No worker" in Desk(server).look(early)["progress_message"], "the explanation")
        workers = [stack.enter_context(running_worker(folder / name, env)) for name in ("one", "two")]
        Desk(server).assert_ends_right(early)
        yield Cluster(postgres, redis, server, workers)
    assert list(folder.iterdir()) == []


@pytest.fixture
def desk(cluster):
    alive = sum(worker.process.poll() is None for worker in cluster.workers)
    eventually(lambda: all(len(cluster.present(lane)) == alive for lane in LANES), "all processes")
    return Desk(cluster.server)


def test_backtest_days_spread_over_the_workers(cluster, desk):
    desk.assert_ends_right(run := desk.ask_backtest())
    assert desk.await_log("job done", run, *cluster.workers)["parts_helped"] > 0


def test_frontier_points_spread_over_the_workers(cluster, desk):
    run = desk.ask_frontier(points=31)
    points = desk.ending(run)["result"]["points"]
    expected = frontier(bundled_request("ieee118", run["settings"]), points=2)["points"]
    weights = [point["risk_weight"] for point in points]
    assert (len(weights), weights) == (31, sorted(weights))
    for point, alone in zip([points[0], points[-1]], expected, strict=True):
        assert point["objective"] == pytest.approx(alone["objective"], rel=1e-6)
    assert desk.await_log("job done", run, *cluster.workers)["parts_helped"] > 0


def test_admm_areas_spread_over_the_workers(cluster, desk):
    desk.assert_ends_right(run := desk.ask("solve", "ieee30", method="app2-admm", risk_weight=0.5))
    assert desk.await_log("job done", run, *cluster.workers)["parts_helped"] > 0


def test_more_spreading_jobs_than_processes_all_finish(desk):
    for run in [desk.ask_backtest() for _ in range(3)]:
        desk.assert_ends_right(run)


def test_a_job_outlives_a_killed_helper(cluster, desk):
    run = desk.ask_backtest()
    owner = desk.solver_of(run, *cluster.workers)
    (other,) = {int(name.rpartition(":")[2]) for name in cluster.present("backtest")} - {owner.pid}
    eventually(lambda: desk.look(run)["progress"] > 0, "progress")
    psutil.Process(other).kill()
    desk.assert_ends_right(run)
    assert desk.solver_of(run, *cluster.workers) == owner
    assert desk.await_log("job done", run, *cluster.workers)["pid"] == owner.pid


@pytest.mark.parametrize("fault", ["flush", "restart redis", "restart postgres"])
def test_jobs_outlive_a_fault_of_the_services(cluster, desk, fault):
    runs = [desk.ask_backtest() for _ in range(3)]
    desk.solver_of(runs[0], *cluster.workers)
    if fault == "flush":
        cluster.redis.client.flushall()
    elif fault == "restart redis":
        cluster.redis.stop()
        runs.append(desk.ask_quick())
        assert cluster.server.status_of_health() == 503
        cluster.redis.start()
    else:
        cluster.postgres.stop()
        refused = desk.http.post("/api/solves", json={"case_id": "demo"})
        assert (refused.status_code, cluster.server.status_of_health()) == (503, 503)
        cluster.postgres.start()
    for run in [*runs, desk.ask_quick()]:
        desk.assert_ends_right(run)


def test_a_worker_that_was_cut_off_loses_its_job_and_cannot_touch_the_result(cluster, desk):
    run = desk.ask("solve", "ieee118", **fresh_settings(segments=40))
    solver = desk.solver_of(run, *cluster.workers)
    machine = [solver, solver.parent()]
    for process in machine:
        process.suspend()
    try:
        ended = desk.ending(run)
    finally:
        solver.resume()
    try:
        desk.await_log("job dropped", run, *cluster.workers)
    finally:
        machine[1].resume()
    assert desk.look(run) == ended
    desk.assert_ends_right(run)


def test_the_last_worker_finishes_the_job_of_a_killed_one_alone(cluster, desk):
    run = desk.ask_backtest()
    solver = desk.solver_of(run, *cluster.workers)
    solver.suspend()
    solver.parent().kill()
    await_gone(solver)
    desk.assert_ends_right(run)
    assert "stopped answering" in desk.await_log("job interrupted", run, *cluster.workers)["reason"]
