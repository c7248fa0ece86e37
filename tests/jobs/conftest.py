from contextlib import closing

import pytest

from hedgewatt_jobs.config import Config
from hedgewatt_jobs.store.database import Database, database_url
from tests.support.services import running_postgres, running_redis


@pytest.fixture
def redis():
    with running_redis() as server:
        yield server


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as server:
        yield server


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.service)])
def config(request, tmp_path):
    """Settings for an empty store, on each of the two databases."""
    url = request.getfixturevalue("postgres").new_database() if request.param == "postgresql" else None
    return Config(data_dir=tmp_path / "data", database_url=url)


@pytest.fixture
def database(config):
    with closing(Database.open(database_url(config))) as opened:
        yield opened
