"""Real servers. Those that many tests share are started once for each store."""

from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.support.api import Client, new_tokens
from tests.support.services import running_postgres
from tests.support.stack import Command, running_server


@dataclass(frozen=True)
class Desk:
    server: Command
    data_dir: Path
    env: dict
    tokens: dict

    def client(self, user=None):
        return Client(self.server.url, user and self.tokens[user])


@pytest.fixture(scope="session")
def api_postgres():
    with running_postgres() as postgres:
        yield postgres


@pytest.fixture(scope="session", params=["sqlite", "postgresql"])
def new_store(request):
    """A function that gives the environment for an empty store."""
    if request.param == "sqlite":
        return dict
    postgres = request.getfixturevalue("api_postgres")
    return lambda: {"HEDGEWATT_DATABASE_URL": postgres.new_database()}


def _desk(data_dir, env, **options):
    tokens = new_tokens(data_dir, env, "trader", "analyst")
    with running_server(data_dir, env, **options) as server:
        yield Desk(server, data_dir, env, tokens)


@pytest.fixture(scope="session")
def desk(new_store, tmp_path_factory):
    """On another address than the default, so it requires sign-in."""
    env = new_store() | {"HEDGEWATT_ALLOWED_HOSTS": "bids.example.com"}
    yield from _desk(tmp_path_factory.mktemp("desk"), env, host="127.0.0.2", flags=["--concurrency", "1"])


@pytest.fixture(scope="session")
def idle_desk(new_store, tmp_path_factory):
    """With default access, tight limits and no worker, so that jobs stay queued."""
    env = new_store() | {"HEDGEWATT_MAX_REQUEST_MB": "4", "HEDGEWATT_MAX_QUEUED_JOBS": "3"}
    yield from _desk(tmp_path_factory.mktemp("idle"), env, flags=["--no-worker"])


@pytest.fixture(scope="session")
def api(desk):
    with desk.client("trader") as client:
        yield client


@pytest.fixture
def stranger(desk):
    with desk.client() as client:
        yield client


@pytest.fixture
def idle_api(idle_desk):
    with idle_desk.client() as client:
        yield client
        for run in client.get("/api/solves").json():
            client.post(f"/api/solves/{run['id']}/cancel")


@pytest.fixture(scope="session")
def inputs(api):
    return api.upload_inputs()


@pytest.fixture(scope="session")
def solved(api, inputs):
    return api.done(**inputs, risk_weight=0.3)
