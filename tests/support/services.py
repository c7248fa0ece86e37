"""Private Redis and PostgreSQL servers on loopback, for tests."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import psycopg
import pytest
import redis

Found = TypeVar("Found")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def eventually(look: Callable[[], Found], what: str, seconds: float = 90) -> Found:
    """Poll until `look` gives something true. The limit is generous: it only ends a test that hangs."""
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return found


class Redis:
    def __init__(self, port: int) -> None:
        self._binary = shutil.which("redis-server") or pytest.skip("redis-server is not installed")
        self.port = port
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self, *options: str) -> None:
        command = [self._binary, "--bind", "127.0.0.1", "--port", str(self.port), "--save", "", *options]
        self._process = subprocess.Popen(command, stdout=subprocess.DEVNULL, cwd=tempfile.gettempdir())
        eventually(lambda: _accepts(self.port), "Redis")

    def stop(self) -> None:
        """By SIGKILL, and so it starts again empty."""
        self._process.kill()
        self._process.wait()


class Postgres:
    def __init__(self, folder: Path) -> None:
        found = [shutil.which("initdb"), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))[::-1]]
        initdb = next(filter(None, found), None) or pytest.skip("PostgreSQL is not installed")
        self._binaries = Path(initdb).resolve().parent
        self._folder = folder
        self.port = free_port()
        # PostgreSQL refuses to run as root.
        self._identity: dict[str, Any] = {"user": "nobody"} if os.geteuid() == 0 else {}
        if self._identity:
            shutil.chown(folder, "nobody")
        command = [initdb, "-D", folder, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-locale", "-N"]
        subprocess.run(command, check=True, capture_output=True, cwd=folder, **self._identity)
        rules = "host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        (folder / "pg_hba.conf").write_text(rules)

    def start(self) -> None:
        options = ["-h", "127.0.0.1", "-p", str(self.port), "-k", "", "-F"]
        self._process = subprocess.Popen(
            [self._binaries / "postgres", "-D", self._folder, *options],
            stderr=subprocess.DEVNULL,
            cwd=self._folder,
            **self._identity,
        )
        eventually(self._answers, "PostgreSQL")

    def stop(self) -> None:
        self._process.send_signal(signal.SIGINT)
        self._process.wait()

    def execute(self, statement: str) -> None:
        with psycopg.connect(self._url("postgres"), autocommit=True) as connection:
            connection.execute(statement.encode())

    def new_database(self) -> str:
        """The URL of a new, empty database."""
        name = f"test_{secrets.token_hex(6)}"
        self.execute(f"CREATE DATABASE {name}")
        return self._url(name)

    def _url(self, name: str) -> str:
        return f"postgresql://postgres@127.0.0.1:{self.port}/{name}"

    def _answers(self) -> bool:
        try:
            self.execute("SELECT 1")
        except psycopg.OperationalError:
            return False
        return True


@contextmanager
def running_redis(*options: str, port: int | None = None) -> Iterator[Redis]:
    server = Redis(port or free_port())
    server.start(*options)
    try:
        yield server
    finally:
        server.stop()


@contextmanager
def running_postgres() -> Iterator[Postgres]:
    with tempfile.TemporaryDirectory(prefix="hedgewatt-postgres-") as folder:
        server = Postgres(Path(folder))
        server.start()
        try:
            yield server
        finally:
            server.stop()


def _accepts(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
