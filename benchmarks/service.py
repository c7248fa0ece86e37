"""What the queue costs, and how fast it recovers: `python -m benchmarks.service`.

Overhead is the time from sending a new solve of the demo to holding its result, less the solve's own
`seconds`, against a real `hedgewatt serve` with its default settings. Recovery is the time from a SIGKILL,
or a cancel, until the worker is computing again. It is measured once for each fault, on a server with one
process in each lane.
"""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import psutil

from tests.support.api import Client
from tests.support.services import eventually
from tests.support.stack import running_server
from tests.support.trader import Trader, fresh_settings

SOLVES = 200
ONE_PROCESS = ["--concurrency", "1"]


def slide(client: Client) -> str:
    times_ms = []
    for _ in range(SOLVES):
        started = time.perf_counter()
        solve_s = client.done(case_id="demo", **fresh_settings())["result"]["seconds"]
        times_ms.append((1000 * solve_s, 1000 * (time.perf_counter() - started - solve_s)))
    (solve, overhead), (_, slow_overhead) = np.percentile(times_ms, [50, 95], axis=0)
    return f"{solve:.0f} ms | {overhead:.0f} ms | {slow_overhead:.0f} ms"


def overheads(data_dir: Path) -> Iterator[str]:
    with running_server(data_dir) as server, Client(server.url) as client:
        trader = Trader(server)
        yield f"| Nothing | {slide(client)} |"
        busy = []
        for name, ask in {
            "A backtest": lambda: trader.ask("backtest", "demo", sweep=True, centre="forecast"),
            "A backtest and a frontier": lambda: trader.ask("frontier", "demo", method="sdp"),
        }.items():
            busy.append(ask())
            trader.solver_of(busy[-1])
            figures = slide(client)
            assert all(trader.look(run)["status"] == "running" for run in busy), "the long work ended early"
            yield f"| {name} | {figures} |"


def recoveries(data_dir: Path) -> Iterator[str]:
    def row(fault: str, started: float) -> str:
        return f"| {fault} | {time.perf_counter() - started:.1f} s |"

    with running_server(data_dir, flags=ONE_PROCESS) as server:
        trader = Trader(server)
        solver = trader.solver_of(run := trader.ask_endless())
        for start, fault in enumerate(["Solver process killed", "Worker killed"], 2):
            started = time.perf_counter()
            (solver if start == 2 else solver.parent()).kill()
            solver = trader.solver_of(run, start=start)
            yield row(fault, started)

        following, started = trader.ask_endless(), time.perf_counter()
        trader.cancel(run)
        trader.solver_of(following)
        yield row("Native solve cancelled", started)

        children = psutil.Process(server.process.pid).children()
        started = time.perf_counter()
        next(child for child in children if "valkey" in child.name()).kill()
        trader.solver_of(trader.ask_quick())
        yield row("Broker killed", started)

        job_id, started = trader.job_id(following), time.perf_counter()
        server.process.kill()
    with running_server(data_dir, flags=ONE_PROCESS) as again:
        eventually(lambda: again.events("job started", job_id=job_id), "the job")
        yield row("Server killed and started again", started)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print("| Also running | Solve, median | Overhead, median | Overhead, p95 |\n|---|---|---|---|")
        print(*overheads(Path(folder) / "sliding"), sep="\n")
        print("\n| Fault | Computing again after |\n|---|---|")
        print(*recoveries(Path(folder) / "faults"), sep="\n")


if __name__ == "__main__":
    main()
