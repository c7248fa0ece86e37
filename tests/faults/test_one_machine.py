"""Faults under one `hedgewatt serve` with a single process in each lane."""

import base64
import json
import re

import psutil
import pytest

from hedgewatt_jobs.broker import RUN_NEXT, Broker, job_queue
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.store.leases import LEASE_S
from hedgewatt_jobs.worker.warden import MOST_QUICK_CPU_S
from tests.support.desk import Desk, await_gone, await_work, freeze, fresh_settings, is_gone
from tests.support.services import eventually
from tests.support.stack import running_server

pytestmark = pytest.mark.service


@pytest.fixture(scope="module")
def data_dir(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="module")
def server(data_dir):
    many_threads = {"OMP_NUM_THREADS": "4", "OPENBLAS_NUM_THREADS": "4"}
    with running_server(data_dir, many_threads, flags=["--concurrency", "1"]) as server:
        yield server


@pytest.fixture
def desk(server):
    server.await_health()
    return Desk(server)


@pytest.fixture
def broker(data_dir):
    broker = Broker(Config(data_dir=data_dir).broker_url_used)
    yield broker
    broker.close()


def broker_process(broker):
    with broker.connected() as client:
        return psutil.Process(client.info("server")["process_id"])


def test_a_job_outlives_its_killed_solver_process(desk):
    run = desk.ask_backtest()
    desk.solver_of(run).kill()
    desk.assert_ends_right(run)
    assert "signal 9" in desk.await_log("job interrupted", run)["reason"]


def test_a_job_that_dies_every_time_fails_with_the_reason(desk):
    run = desk.ask_endless()
    for start in (1, 2, 3):
        desk.solver_of(run, start=start).kill()
    ended = desk.ending(run)
    assert (ended["status"], ended["error_info"]["code"]) == ("failed", "interrupted")
    assert re.search("interrupted 3 times.*signal 9", ended["error"])


def test_a_killed_worker_is_replaced_and_takes_its_solvers_along(desk, data_dir):
    run = desk.ask_backtest()
    solver = desk.solver_of(run)
    freeze(solver, data_dir)
    worker = solver.parent()
    family = worker.children()
    worker.kill()
    await_gone(*family)
    desk.assert_ends_right(run)
    assert desk.server.events("worker lost", exit_code=-9)


def test_running_queued_and_new_jobs_outlive_a_broker_that_restarts_empty(desk, data_dir, broker):
    running, queued = desk.ask_backtest(), desk.ask_backtest()
    solver = desk.solver_of(running)
    freeze(solver, data_dir)
    broker_process(broker).kill()
    meanwhile = desk.ask_quick()
    eventually(lambda: desk.server.events("broker lost"), "the broker's restart")
    solver.resume()
    for run in (running, queued, meanwhile, desk.ask_quick()):
        desk.assert_ends_right(run)
    assert len(desk.server.events("job started", job_id=desk.job_id(running))) == 1


def test_a_frozen_idle_process_is_replaced(desk, data_dir):
    solver = desk.solver_of(first := desk.ask_quick())
    desk.ending(first)
    desk.await_log("job done", first)
    freeze(solver, data_dir)
    desk.assert_ends_right(desk.ask_quick())
    assert is_gone(solver)


def test_long_native_work_keeps_its_lease_blocks_no_other_lane_and_can_be_cancelled(desk, data_dir):
    endless = desk.ask_endless()
    solver = desk.solver_of(endless)
    behind = desk.ask_slow()
    for run in (desk.ask_quick(), desk.ask_backtest()):
        desk.assert_ends_right(run)
    await_work(solver, cpu_s=1)
    freeze(solver, data_dir)  # as silent as native code, and lighter on the machine
    assert desk.look(endless, wait=LEASE_S + 2)["status"] == "running"
    solver.resume()
    assert desk.look(behind)["status"] == "queued"
    assert not desk.server.events("job interrupted", job_id=desk.job_id(endless))

    assert desk.cancel(endless)["status"] == "cancelled"
    await_gone(solver)
    desk.assert_ends_right(behind)
    assert desk.look(endless)["status"] == "cancelled"


def test_a_slider_does_not_wait_behind_a_backtest_or_a_frontier(desk, data_dir):
    long_runs = [desk.ask_backtest(), desk.ask_frontier()]
    solvers = []
    for run in long_runs:
        solvers.append(desk.solver_of(run))
        freeze(solvers[-1], data_dir)
    desk.assert_ends_right(quick := desk.ask_quick())
    assert all(desk.solver_of(quick).nice() < solver.nice() for solver in solvers)
    for run, solver in zip(long_runs, solvers, strict=True):
        assert desk.look(run)["status"] == "running"
        desk.cancel(run)
        solver.resume()


def test_cancelling_work_that_reports_progress_keeps_its_warm_process(desk):
    run = desk.ask_frontier()
    solver = desk.solver_of(run)
    eventually(lambda: desk.look(run)["progress"] > 0, "progress")
    desk.cancel(run)
    following = desk.ask("frontier", "demo", **fresh_settings(points=2))
    assert desk.ending(following)["status"] == "done"
    assert desk.solver_of(following) == solver
    assert desk.server.events("job dropped", job_id=desk.job_id(run))


def test_the_engines_own_errors_reach_the_user_and_are_not_retried(desk):
    units = "name,p_min_mw,p_max_mw,cost_linear\nA,50,100,20\n"
    load = "period,total\n" + "".join(f"{hour},10\n" for hour in range(1, 25))
    files = [("files", ("units.csv", units)), ("files", ("load.csv", load))]
    case = desk.http.post("/api/cases", files=files).raise_for_status().json()
    node = desk.http.get("/api/prices/demo").json()["nodes"][0]
    run = desk.ask("solve", case["id"], prices_id="demo", node=node)
    ended = desk.ending(run)
    assert (ended["status"], ended["error_info"]["code"]) == ("failed", "infeasible")
    assert len(desk.server.events("job started", job_id=desk.job_id(run))) == 1


def test_a_solve_that_turns_out_long_makes_way_for_the_sliders(desk, data_dir):
    long = desk.ask("solve", "ieee118", **fresh_settings(segments=100))
    solver = desk.solver_of(long)
    await_work(solver, cpu_s=MOST_QUICK_CPU_S + 0.1)
    freeze(solver, data_dir)
    desk.assert_ends_right(desk.ask_quick())
    assert desk.ending(long)["status"] == "done"
    starts = desk.server.events("job started", job_id=desk.job_id(long))
    assert [(start["lane"], start["attempt"]) for start in starts] == [("quick", 1), ("slow", 1)]


def test_a_solver_process_computes_on_one_thread(desk):
    run = desk.ask_frontier()
    solver = desk.solver_of(run)
    await_work(solver, cpu_s=0.5)
    before = {thread.id: thread.user_time + thread.system_time for thread in solver.threads()}
    await_work(solver, cpu_s=1.0)
    after = {thread.id: thread.user_time + thread.system_time for thread in solver.threads()}
    desk.cancel(run)
    assert [thread for thread, cpu_s in after.items() if cpu_s > before.get(thread, 0)] == [solver.pid]


def test_the_queue_carries_json_and_a_pickle_is_refused_unread(desk, broker):
    solver = desk.solver_of(running := desk.ask_endless())
    waiting = desk.ask_slow()
    with broker.connected() as client:
        message = json.loads(client.lindex(job_queue("slow"), 0))
    assert message["content-type"] == "application/json"
    assert json.loads(base64.b64decode(message["body"]))[:2] == [[], {}]
    for run in (waiting, running):
        desk.cancel(run)
    await_gone(solver)

    broker.celery.send_task(RUN_NEXT, queue=job_queue("quick"), serializer="pickle")
    eventually(lambda: "ContentDisallowed" in desk.server.output(), "the refusal")
    desk.assert_ends_right(desk.ask_quick())


def test_every_line_of_the_log_is_json_and_a_job_can_be_followed_by_its_id(desk):
    desk.ending(run := desk.ask_quick())
    job_id = desk.job_id(run)
    desk.await_log("job done", run)
    lines = [line for line in desk.server.output().splitlines() if not line.startswith("Hedgewatt is at")]
    entries = [json.loads(line) for line in lines]
    events = {entry["event"] for entry in entries if entry.get("job_id") == job_id}
    assert events == {"run accepted", "job started", "job done"}
