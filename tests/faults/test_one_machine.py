"""Faults under one `hedgewatt serve` with a single process in each lane."""

import base64
import json
import re

import psutil
import pytest

from hedgewatt_api.first_visit import FIRST_SOLVES
from hedgewatt_jobs.broker import RUN_NEXT, Broker, job_queue
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.recovery import GRACE_S
from hedgewatt_jobs.store.leases import LEASE_S
from hedgewatt_jobs.worker.watchdog import MOST_QUICK_CPU_S
from tests.support.services import eventually
from tests.support.stack import running_server
from tests.support.trader import (
    Trader,
    await_gone,
    await_work,
    first_of_last_days,
    freeze,
    fresh_settings,
    is_gone,
)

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
def trader(server):
    server.await_health()
    return Trader(server)


@pytest.fixture
def broker(data_dir):
    broker = Broker(Config(data_dir=data_dir).broker_url_used)
    yield broker
    broker.close()


def broker_process(broker):
    with broker.connected() as client:
        return psutil.Process(client.info("server")["process_id"])


def test_the_first_view_is_solved_before_anybody_asks(trader):
    eventually(lambda: len(trader.server.events("job done")) >= len(FIRST_SOLVES), "the server's own work")
    for fields in FIRST_SOLVES:
        assert trader.ask("solve", **fields)["status"] == "done"


def test_a_backtest_outlives_its_killed_solver_process_and_goes_on_from_its_finished_days(trader):
    run = trader.ask("backtest", "demo", **fresh_settings(first_day=first_of_last_days(60)))
    solver = trader.solver_of(run)
    eventually(lambda: trader.look(run)["progress"] > 0.1, "progress")
    solver.kill()
    trader.assert_ends_right(run)
    assert "signal 9" in trader.await_log("job interrupted", run)["reason"]
    assert trader.server.events("job resumed", job_id=trader.job_id(run))


def test_a_job_that_dies_every_time_fails_with_the_reason(trader):
    run = trader.ask_endless()
    for start in (1, 2, 3):
        trader.solver_of(run, start=start).kill()
    ended = trader.ending(run)
    assert (ended["status"], ended["error_info"]["code"]) == ("failed", "interrupted")
    assert re.search("interrupted 3 times.*signal 9", ended["error"])


def test_a_killed_worker_is_replaced_and_takes_its_solvers_along(trader, data_dir):
    run = trader.ask_backtest()
    solver = trader.solver_of(run)
    freeze(solver, data_dir)
    worker = solver.parent()
    family = worker.children()
    worker.kill()
    await_gone(*family)
    trader.assert_ends_right(run)
    assert trader.server.events("worker lost", exit_code=-9)


def test_running_queued_and_new_jobs_outlive_a_broker_that_restarts_empty(trader, data_dir, broker):
    running, queued = trader.ask_backtest(), trader.ask_backtest()
    solver = trader.solver_of(running)
    freeze(solver, data_dir)
    broker_process(broker).kill()
    meanwhile = trader.ask_quick()
    eventually(lambda: trader.server.events("broker lost"), "the broker's restart")
    solver.resume()
    for run in (running, queued, meanwhile, trader.ask_quick()):
        trader.assert_ends_right(run)
    assert len(trader.server.events("job started", job_id=trader.job_id(running))) == 1


def test_a_frozen_idle_process_is_replaced(trader, data_dir):
    solver = trader.solver_of(first := trader.ask_quick())
    trader.ending(first)
    trader.await_log("job done", first)
    freeze(solver, data_dir)
    trader.assert_ends_right(trader.ask_quick())
    assert is_gone(solver)


def test_long_native_work_keeps_its_lease_blocks_no_other_lane_and_can_be_cancelled(trader, data_dir):
    endless = trader.ask_endless()
    solver = trader.solver_of(endless)
    behind = trader.ask_slow()
    for run in (trader.ask_quick(), trader.ask_backtest()):
        trader.assert_ends_right(run)
    await_work(solver, cpu_s=1)
    freeze(solver, data_dir)  # as silent as native code, and lighter on the machine
    assert trader.look(endless, wait=LEASE_S + GRACE_S + 2)["status"] == "running"
    solver.resume()
    assert trader.look(behind)["status"] == "queued"
    assert not trader.server.events("job interrupted", job_id=trader.job_id(endless))

    assert trader.cancel(endless)["status"] == "cancelled"
    await_gone(solver)
    trader.assert_ends_right(behind)
    assert trader.look(endless)["status"] == "cancelled"


def test_a_slider_does_not_wait_behind_a_backtest_or_a_frontier(trader, data_dir):
    long_runs = [trader.ask_backtest(), trader.ask_frontier()]
    solvers = []
    for run in long_runs:
        solvers.append(trader.solver_of(run))
        freeze(solvers[-1], data_dir)
    trader.assert_ends_right(quick := trader.ask_quick())
    assert all(trader.solver_of(quick).nice() < solver.nice() for solver in solvers)
    for run, solver in zip(long_runs, solvers, strict=True):
        assert trader.look(run)["status"] == "running"
        trader.cancel(run)
        solver.resume()


def test_cancelling_work_that_reports_progress_keeps_its_warm_process(trader):
    run = trader.ask_frontier()
    solver = trader.solver_of(run)
    eventually(lambda: trader.look(run)["progress"] > 0, "progress")
    trader.cancel(run)
    following = trader.ask("frontier", "demo", **fresh_settings(points=2))
    assert trader.ending(following)["status"] == "done"
    assert trader.solver_of(following) == solver
    assert trader.server.events("job dropped", job_id=trader.job_id(run))


def test_the_engines_own_errors_reach_the_user_and_are_not_retried(trader):
    units = "name,p_min_mw,p_max_mw,cost_linear\nA,50,100,20\n"
    load = "period,total\n" + "".join(f"{hour},10\n" for hour in range(1, 25))
    files = [("files", ("units.csv", units)), ("files", ("load.csv", load))]
    case = trader.http.post("/api/cases", files=files).raise_for_status().json()
    node = trader.http.get("/api/prices/demo").json()["nodes"][0]
    run = trader.ask("solve", case["id"], prices_id="demo", node=node)
    ended = trader.ending(run)
    assert (ended["status"], ended["error_info"]["code"]) == ("failed", "infeasible")
    assert len(trader.server.events("job started", job_id=trader.job_id(run))) == 1


def test_a_solve_that_turns_out_long_makes_way_for_the_sliders(trader, data_dir):
    long = trader.ask("solve", "ieee118", **fresh_settings(segments=100))
    solver = trader.solver_of(long)
    await_work(solver, cpu_s=MOST_QUICK_CPU_S + 0.1)
    freeze(solver, data_dir)
    trader.assert_ends_right(trader.ask_quick())
    assert trader.ending(long)["status"] == "done"
    starts = trader.server.events("job started", job_id=trader.job_id(long))
    assert [(start["lane"], start["attempt"]) for start in starts] == [("quick", 1), ("slow", 1)]


def test_a_solver_process_computes_on_one_thread(trader):
    run = trader.ask_frontier()
    solver = trader.solver_of(run)
    await_work(solver, cpu_s=0.5)
    before = {thread.id: thread.user_time + thread.system_time for thread in solver.threads()}
    await_work(solver, cpu_s=1.0)
    after = {thread.id: thread.user_time + thread.system_time for thread in solver.threads()}
    trader.cancel(run)
    assert [thread for thread, cpu_s in after.items() if cpu_s > before.get(thread, 0)] == [solver.pid]


def test_the_queue_carries_json_and_a_pickle_is_refused_unread(trader, broker):
    solver = trader.solver_of(running := trader.ask_endless())
    waiting = trader.ask_slow()
    with broker.connected() as client:
        message = json.loads(client.lindex(job_queue("slow"), 0))
    assert message["content-type"] == "application/json"
    assert json.loads(base64.b64decode(message["body"]))[:2] == [[], {}]
    for run in (waiting, running):
        trader.cancel(run)
    await_gone(solver)

    broker.celery.send_task(RUN_NEXT, queue=job_queue("quick"), serializer="pickle")
    eventually(lambda: "ContentDisallowed" in trader.server.output(), "the refusal")
    trader.assert_ends_right(trader.ask_quick())


def test_every_line_of_the_log_is_json_and_a_job_can_be_followed_by_its_id(trader):
    trader.ending(run := trader.ask_quick())
    job_id = trader.job_id(run)
    trader.await_log("job done", run)
    lines = [line for line in trader.server.output().splitlines() if not line.startswith("Hedgewatt is at")]
    entries = [json.loads(line) for line in lines]
    events = {entry["event"] for entry in entries if entry.get("job_id") == job_id}
    assert events == {"run accepted", "job started", "job done"}
