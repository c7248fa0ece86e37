"""Stopping, killing and starting the whole server."""

import shutil
import signal
import socket
import sqlite3
from contextlib import closing

import psutil
import pytest

from hedgewatt_jobs.config import Config
from tests.support.services import free_port
from tests.support.stack import running_command, running_server
from tests.support.trader import Trader, await_gone, await_work, freeze

pytestmark = pytest.mark.service

ONE_PROCESS = ["--concurrency", "1"]


def refusal(*arguments):
    with running_command(["serve", *arguments]) as command:
        assert command.process.wait(90) == 2
        assert "Traceback" not in command.output()
        return command.output()


def test_nothing_is_lost_or_left_behind_when_the_server_is_killed_and_then_stopped(tmp_path):
    data_dir = tmp_path / ("a folder too long for a socket's path, with 100% odd signs? " * 3).strip()
    port = free_port()
    with running_server(data_dir, flags=ONE_PROCESS, port=port) as server:
        trader = Trader(server)
        finished = trader.ending(trader.ask_quick())
        units = {"files": ("units.csv", "name,p_max_mw,cost_linear\nA,100,20\n")}
        case = trader.http.post("/api/cases", files=units).raise_for_status().json()
        endless = trader.ask_endless()
        await_work(trader.solver_of(endless), cpu_s=3)
        running, queued = trader.ask_backtest(), trader.ask_backtest()
        freeze(trader.solver_of(running), data_dir)
        family = psutil.Process(server.process.pid).children(recursive=True)
        server.process.kill()
        await_gone(*family)

    with running_server(data_dir, flags=ONE_PROCESS, port=port) as server:
        trader = Trader(server)
        assert trader.look(finished) == finished
        assert trader.http.get(f"/api/cases/{case['id']}").json() == case
        for run in (running, queued):
            trader.assert_ends_right(run)
        assert trader.look(endless)["status"] == "running"
        assert f"in use by the Hedgewatt server at {server.url}" in refusal("--data-dir", data_dir)
        trader.assert_ends_right(trader.ask_quick())

        family = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        await_gone(*family)
        assert len(server.events("job handed back")) == 1
        assert "Traceback" not in server.output()
    assert not Config(data_dir=data_dir).broker_socket.parent.exists()
    # After a clean stop the database file stands alone, without its write-ahead log.
    with closing(sqlite3.connect(shutil.copy(data_dir / "hedgewatt.db", tmp_path))) as copy:
        statuses = copy.execute(
            "SELECT status FROM runs JOIN jobs ON job_id = jobs.id ORDER BY runs.created_at"
        )
        assert [status for (status,) in statuses] == ["done", "queued", "done", "done", "done"]


def test_a_busy_port_is_named(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"Port {port} on 127.0.0.1 is in use" in refusal("--port", port, "--data-dir", tmp_path)


def test_a_data_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    assert "Choose another folder with --data-dir" in refusal("--data-dir", tmp_path / "file" / "data")
