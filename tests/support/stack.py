"""Real `hedgewatt serve` and `hedgewatt worker` processes, for tests and benchmarks."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from hedgewatt.aliases import Json
from tests.support.services import eventually, free_port

HEDGEWATT = [sys.executable, "-c", "from hedgewatt_api.cli import main; main()"]


@dataclass(frozen=True)
class Command:
    process: subprocess.Popen[bytes]
    output_path: Path
    url: str = ""  # of a server

    def output(self) -> str:
        return self.output_path.read_text()

    def events(self, event: str, **fields: object) -> list[Json]:
        """The entries of the log, so far, with this event and these fields."""
        whole_lines = self.output().split("\n")[:-1]
        entries = [json.loads(line) for line in whole_lines if line.startswith("{")]
        return [entry for entry in entries if entry.items() >= (fields | {"event": event}).items()]

    def await_health(self) -> None:
        eventually(lambda: self.status_of_health() == 200, "a healthy server")

    def await_worker(self) -> None:
        eventually(lambda: self.events("worker ready") or self.process.poll() is not None, "the worker")
        assert self.process.poll() is None, f"The worker has exited:\n{self.output()}"

    def status_of_health(self) -> int | None:
        assert self.process.poll() is None, f"The server has exited:\n{self.output()}"
        try:
            return httpx.get(f"{self.url}/healthz", trust_env=False, verify=False).status_code
        except httpx.TransportError:
            return None


def clean_environment(env: Mapping[str, str] | None = None) -> dict[str, str]:
    """Without the settings of whoever runs the tests, which might point at real data."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("HEDGEWATT_")}
    return kept | dict(env or {})


@contextmanager
def running_command(
    arguments: Sequence[object],
    env: Mapping[str, str] | None = None,
    url: str = "",
    under: Sequence[str] = (),
) -> Iterator[Command]:
    """`under` is a program that prepares something and then becomes the command."""
    with tempfile.NamedTemporaryFile(suffix=".log") as output:
        process = subprocess.Popen(
            [*under, *HEDGEWATT, *map(str, arguments)],
            env=clean_environment(env),
            stdout=output,
            stderr=output,
        )
        command = Command(process, Path(output.name), url)
        try:
            yield command
        except BaseException:
            print(command.output()[-20_000:], file=sys.stderr)
            raise
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


@contextmanager
def running_server(
    data_dir: Path,
    env: Mapping[str, str] | None = None,
    *,
    flags: Sequence[str] = (),
    host: str = "127.0.0.1",
    port: int | None = None,
    under: Sequence[str] = (),
) -> Iterator[Command]:
    """Yields once the server is healthy or, with --no-worker, once it answers."""
    port = port or free_port()
    arguments = ["serve", "--host", host, "--port", port, "--data-dir", data_dir, *flags]
    with running_command(arguments, env, f"http://{host}:{port}", under) as server:
        if "--no-worker" in flags:
            eventually(server.status_of_health, "the server")
        else:
            server.await_health()
        yield server


@contextmanager
def running_worker(
    data_dir: Path, env: Mapping[str, str] | None = None, *, concurrency: int = 1
) -> Iterator[Command]:
    """Yields once all of the worker's processes take jobs."""
    with running_command(["worker", "--data-dir", data_dir, "--concurrency", concurrency], env) as worker:
        worker.await_worker()
        yield worker
