"""Real servers. Every test that uses one runs on SQLite and on PostgreSQL, in any order."""

import json
import os
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from unittest import mock

import pytest

from hedgewatt_jobs.config import Config
from hedgewatt_jobs.store.database import Database, database_url
from tests.support.api import Client, new_tokens
from tests.support.command import hedgewatt_command
from tests.support.services import running_postgres
from tests.support.stack import Command, running_server


@dataclass(frozen=True)
class Site:
    server: Command
    data_dir: Path
    env: dict
    tokens: dict

    def client(self, user=None):
        return Client(self.server.url, user and self.tokens[user])

    def new_user(self, name, role="trader"):
        self.tokens.update(new_tokens(self.data_dir, self.env, name, role=role))
        return self.client(name)

    def command(self, *arguments):
        """A command on this server's store."""
        with mock.patch.dict(os.environ, HEDGEWATT_DATABASE_URL=self.env.get("HEDGEWATT_DATABASE_URL", "")):
            return hedgewatt_command(*arguments, "--data-dir", self.data_dir)

    def json_lines(self, *arguments):
        finished = self.command(*arguments, "--json")
        assert finished.code == 0, finished.err
        return [json.loads(line) for line in finished.out.splitlines()]

    def database(self):
        return closing(Database(database_url(Config.from_env(self.env, data_dir=self.data_dir))))

    @cached_property
    def solved(self):
        with self.client("trader") as api:
            return api.done(**api.upload_inputs(), risk_weight=0.3)


class Store:
    """The servers on one kind of database. Each starts when it is first needed, and is then shared."""

    def __init__(self, kind, stack, folders):
        self._kind, self._stack, self._folders = kind, stack, folders

    def new_environment(self):
        return {} if self._kind == "sqlite" else {"HEDGEWATT_DATABASE_URL": self._postgres.new_database()}

    @cached_property
    def site(self):
        """On another address than the default, so it requires sign-in."""
        env = {"HEDGEWATT_ALLOWED_HOSTS": "bids.example.com"}
        return self._start(env, host="127.0.0.2", flags=["--concurrency", "1"])

    @cached_property
    def idle_site(self):
        """With default access, tight limits and no worker, so that jobs stay queued."""
        env = {"HEDGEWATT_MAX_REQUEST_MB": "4", "HEDGEWATT_MAX_QUEUED_JOBS": "3"}
        return self._start(env, flags=["--no-worker"])

    @cached_property
    def _postgres(self):
        return self._stack.enter_context(running_postgres())

    def _start(self, env, **options):
        data_dir, env = self._folders.mktemp("data"), env | self.new_environment()
        tokens = new_tokens(data_dir, env, "trader", "analyst")
        return Site(
            self._stack.enter_context(running_server(data_dir, env, **options)), data_dir, env, tokens
        )


@pytest.fixture(scope="session")
def stores(tmp_path_factory):
    with ExitStack() as stack:
        yield {kind: Store(kind, stack, tmp_path_factory) for kind in ("sqlite", "postgresql")}


@pytest.fixture(params=["sqlite", "postgresql"])
def store(request, stores):
    return stores[request.param]


@pytest.fixture
def site(store):
    return store.site


@pytest.fixture
def idle_site(store):
    return store.idle_site


@pytest.fixture
def api(site):
    with site.client("trader") as client:
        yield client


@pytest.fixture
def stranger(site):
    with site.client() as client:
        yield client


@pytest.fixture
def idle_api(idle_site):
    with idle_site.client() as client:
        yield client
        for run in client.get("/api/runs", params={"status": "queued"}).json():
            client.post(f"/api/{run['kind']}s/{run['id']}/cancel")


@pytest.fixture
def solved(site):
    return site.solved


@pytest.fixture
def inputs(solved):
    return {name: solved[name] for name in ("case_id", "prices_id")}
