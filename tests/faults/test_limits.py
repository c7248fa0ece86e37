"""A server on a small disk of its own, with a short time limit."""

import errno
import random
import shutil
import sqlite3
import subprocess
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from hedgewatt_api.first_visit import FIRST_SOLVES
from tests.support.services import eventually
from tests.support.stack import running_server
from tests.support.trader import Trader, await_gone, freeze

pytestmark = pytest.mark.service

PRIVATE_MOUNTS = ["unshare", "--map-root-user", "--mount"]
TIME_LIMIT_S = 8


@pytest.fixture(scope="module")
def data_dir(tmp_path_factory):
    return tmp_path_factory.mktemp("disk")


@pytest.fixture(scope="module")
def server(data_dir):
    if not shutil.which("unshare") or subprocess.run([*PRIVATE_MOUNTS, "true"]).returncode:
        pytest.skip("a small disk needs Linux's user and mount namespaces")
    mount = [*PRIVATE_MOUNTS, "sh", "-c", 'mount -t tmpfs -o size=8m tmpfs "$0" && exec "$@"', str(data_dir)]
    env = {"HEDGEWATT_JOB_TIME_LIMIT_S": str(TIME_LIMIT_S), "HEDGEWATT_CONCURRENCY": "1"}
    with running_server(data_dir, env, under=mount) as server:
        eventually(lambda: len(server.events("job done")) == len(FIRST_SOLVES), "the server's own work")
        yield server


@pytest.fixture
def disk(server, data_dir):
    """The server's data folder, seen from outside its namespace."""
    return Path(f"/proc/{server.process.pid}/root{data_dir}")


@contextmanager
def filled(disk, leaving_kb=0):
    with (disk / "filler").open("wb", buffering=0) as filler:
        with pytest.raises(OSError) as full:
            while True:
                filler.write(bytes(65_536))
        assert full.value.errno == errno.ENOSPC
        filler.truncate(filler.tell() - 1024 * leaving_kb)
    try:
        yield
    finally:
        (disk / "filler").unlink()


def price_file():
    """Some 200 kB that compress badly."""
    noise = random.Random(1)
    rows = (
        f"{sample},{hour},{noise.uniform(0, 99)!r}\n" for sample in range(1, 401) for hour in range(1, 25)
    )
    return [("files", ("prices.csv", "sample,period,HUB\n" + "".join(rows)))]


def row_counts(disk, tmp_path):
    for name in ("hedgewatt.db", "hedgewatt.db-wal"):
        shutil.copyfile(disk / name, tmp_path / name)
    with closing(sqlite3.connect(tmp_path / "hedgewatt.db")) as copy:
        assert copy.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        tables = ("contents", "uploads", "upload_files", "jobs", "runs")
        return [copy.execute(f"SELECT count(*) FROM {table}").fetchone()[0] for table in tables]


def test_health_notices_a_full_disk_before_any_request_has_failed(server, disk):
    with filled(disk):
        assert Trader(server).http.get("/healthz").json()["error"]["store"] is False
    server.await_health()


def test_an_upload_that_does_not_fit_is_refused_whole(server, disk, tmp_path):
    http = Trader(server).http
    before = row_counts(disk, tmp_path)
    with filled(disk, leaving_kb=100):
        refused = http.post("/api/prices", files=price_file())
        assert refused.status_code == 507
        assert "Free some space" in refused.json()["detail"]
        assert row_counts(disk, tmp_path) == before
    assert http.post("/api/prices", files=price_file()).is_success


def test_jobs_say_that_the_disk_is_full_and_go_on_once_it_is_not(server, disk):
    trader = Trader(server)
    earlier = trader.ending(trader.ask_quick())
    running, queued = trader.ask_frontier(points=6), trader.ask_frontier(points=2)
    solver = trader.solver_of(running)
    freeze(solver, disk)
    with filled(disk):
        # The log of the database may have a little room left from the refused upload.
        asked = (
            trader.http.post("/api/solves", json={"case_id": "demo", "beta": n / 999}) for n in range(1, 99)
        )
        assert next(answer for answer in asked if not answer.is_success).status_code == 507
        solver.resume()
        eventually(lambda: "is full" in trader.look(queued)["progress_message"], "word of the full disk")
        assert server.status_of_health() == 503
        assert trader.look(earlier) == earlier
    assert trader.ending(queued)["status"] == "done"
    ended = trader.ending(running)
    assert ended["status"] == "done" or ended["error_info"]["code"] == "disk_full"
    server.await_health()


def test_the_time_limit_ends_a_job_inside_native_code(server):
    trader = Trader(server)
    solver = trader.solver_of(run := trader.ask_endless())
    ended = trader.ending(run)
    assert (ended["status"], ended["error_info"]["code"]) == ("failed", "time_limit")
    assert f"limit of {TIME_LIMIT_S} seconds" in ended["error"]
    await_gone(solver)
    trader.assert_ends_right(trader.ask_quick())
