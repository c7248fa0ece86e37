"""The service under load, on loopback: `python -m benchmarks.load [SECONDS]`.

Sliding: signed-in users move the sliders of the demo (window 60) against a real `hedgewatt serve`, each
pausing 0.2 to 1 s between moves. One move in five returns to a position already seen, and one in ten is
overtaken and cancelled. A wait runs from sending the request to holding the result. A job is lost if it
was accepted but did not end within 30 s with the result for its own settings, or cancelled where asked.

Scaling: the same 24 `dro` solves of the 118-bus case are queued all at once, for one and then for two workers
of one process each, after a warm-up. Costs are cut into 40 segments, which makes each solve so heavy that the
workers, not the server or the client, set the pace. The cores that each kept busy show that, and also when
other programs took a core: the ratio needs two that are free.
"""

import http.client
import json
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil

from hedgewatt.aliases import Floats, Json
from tests.support.api import new_tokens
from tests.support.stack import Command, running_server, running_worker

USERS = 20
SLIDING_S = 60
LONGEST_SLIDING_S = 600
SCALING_SOLVES = 24


class Caller:
    """The standard library's client, because it takes least of the cores that the server needs."""

    def __init__(self, url: str, token: str | None = None) -> None:
        self._connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=60)
        self._headers = {"Content-Type": "application/json"}
        self._headers |= {"Authorization": f"Bearer {token}"} if token else {}

    def call(self, method: str, path: str, body: Json | None = None) -> Json:
        self._connection.request(method, f"/api/solves{path}", body and json.dumps(body), self._headers)
        response = self._connection.getresponse()
        content = response.read()
        if response.status != 200:
            raise http.client.HTTPException(f"{response.status}: {content.decode()}")
        return json.loads(content)

    def ended(self, run: Json) -> Json:
        return self.call("GET", f"/{run['id']}?wait=30") if run["status"] in ("queued", "running") else run

    def close(self) -> None:
        self._connection.close()


@dataclass
class Tally:
    errors: list[str] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    cancelled: list[str] = field(default_factory=list)
    waits_s: list[float] = field(default_factory=list)
    solves_s: list[float] = field(default_factory=list)
    repeats_s: list[float] = field(default_factory=list)


def _move(caller: Caller, position: Json, is_overtaken: bool, tally: Tally) -> None:
    started = time.perf_counter()
    accepted = caller.call("POST", "", {"case_id": "demo", "window": 60} | position)
    run = caller.call("POST", f"/{accepted['id']}/cancel") if is_overtaken else caller.ended(accepted)
    wait_s = time.perf_counter() - started
    if is_overtaken and run["status"] == "cancelled":
        tally.cancelled.append(run["id"])
    elif run["status"] != "done" or not run["result"].items() >= position.items():
        tally.lost.append(run["id"])
    elif accepted["status"] == "done":
        tally.repeats_s.append(wait_s)
    else:
        tally.waits_s.append(wait_s)
        tally.solves_s.append(run["result"]["seconds"])


def _slide(url: str, token: str, seed: int, seconds: float, tally: Tally) -> None:
    chance, seen = random.Random(seed), []
    deadline = time.monotonic() + seconds
    with closing(Caller(url, token)) as caller:
        while time.monotonic() < deadline:
            time.sleep(chance.uniform(0.2, 1))
            new = {
                "beta": chance.uniform(0.5, 0.99),
                "delta": chance.uniform(0.05, 0.5),
                "risk_weight": chance.random(),
            }
            seen.append(chance.choice(seen) if seen and chance.random() < 0.2 else new)
            try:
                _move(caller, seen[-1], chance.random() < 0.1, tally)
            except (OSError, http.client.HTTPException) as error:
                tally.errors.append(repr(error))
                caller.close()


def sliding(folder: Path, users: int, seconds: float) -> Tally:
    env, tally = {"HEDGEWATT_SIGN_IN": "required"}, Tally()
    tokens = list(new_tokens(folder, env, *(f"trader{number}" for number in range(users))).values())
    with running_server(folder, env) as server, ThreadPoolExecutor(users) as pool:
        for first_seed, duration_s, counts in ((users, 2, Tally()), (0, seconds, tally)):  # a warm-up first
            slides = [
                pool.submit(_slide, server.url, token, seed, duration_s, counts)
                for seed, token in enumerate(tokens, first_seed)
            ]
            for slide in slides:
                slide.result()
    return tally


def _solves_per_s(url: str, betas: list[float]) -> float:
    with closing(Caller(url)) as caller:
        started = time.perf_counter()
        runs = [
            caller.call("POST", "", {"case_id": "ieee118", "segments": 40, "beta": beta}) for beta in betas
        ]
        statuses = {caller.ended(run)["status"] for run in runs}
    if statuses != {"done"}:
        raise RuntimeError(f"Not every solve was done: {statuses}")
    return len(runs) / (time.perf_counter() - started)


def _cpu_s(command: Command) -> float:
    process = psutil.Process(command.process.pid)
    return sum(sum(member.cpu_times()[:2]) for member in [process, *process.children(recursive=True)])


def throughput(folder: Path, count: int) -> tuple[float, Floats]:
    """Solves a second, and the cores kept busy by the workers and by the server with its client."""
    with ExitStack() as stack:
        server = stack.enter_context(running_server(folder, flags=["--no-worker"]))
        workers = [stack.enter_context(running_worker(folder, concurrency=1)) for _ in range(count)]

        def used_s() -> Floats:
            return np.array([sum(map(_cpu_s, workers)), _cpu_s(server) + time.process_time()])

        _solves_per_s(server.url, [0.5, 0.51, 0.52, 0.53])
        before_s = used_s()
        rate = _solves_per_s(server.url, np.linspace(0.7, 0.95, SCALING_SOLVES).tolist())
        spent_s = used_s() - before_s
    return rate, spent_s * rate / SCALING_SOLVES


def _sliding_row(users: int, seconds: float, tally: Tally) -> str:
    def spread(times_s: list[float]) -> str:
        return (
            " / ".join(f"{1000 * at:.0f}" for at in np.percentile(times_s, [50, 95])) if times_s else "none"
        )

    moves = sum(map(len, (tally.errors, tally.lost, tally.cancelled, tally.waits_s, tally.repeats_s)))
    over_s = [wait - solve for wait, solve in zip(tally.waits_s, tally.solves_s, strict=True)]
    cells = [users, f"{seconds:g}", moves, len(tally.errors), len(tally.lost)]
    return (
        "| " + " | ".join(map(str, [*cells, *map(spread, (tally.waits_s, over_s, tally.repeats_s))])) + " |"
    )


def main(seconds: float = SLIDING_S) -> None:
    seconds = min(seconds, LONGEST_SLIDING_S)
    print("Waits are p50 / p95, in ms.\n")
    print(
        "| Users | Seconds | Moves | Errors | Lost jobs | New position | Beyond the solve | Seen position |"
    )
    print("|---|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for users, duration_s in ((1, seconds / 3), (USERS, seconds)):
            tally = sliding(Path(folder, f"users{users}"), users, duration_s)
            print(_sliding_row(users, duration_s, tally), flush=True)
            for error in set(tally.errors):
                print(error, file=sys.stderr)
        measured = {count: throughput(Path(folder, f"workers{count}"), count) for count in (1, 2)}
    print("\n| Workers | Solves a second | Over one worker | Cores: workers | Cores: server and client |")
    print("|---|---|---|---|---|")
    for count, (rate, cores) in measured.items():
        print(f"| {count} | {rate:.2f} | {rate / measured[1][0]:.2f} x | {cores[0]:.2f} | {cores[1]:.2f} |")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:2]))
