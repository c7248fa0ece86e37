from pathlib import Path

import pytest

from hedgewatt.errors import InputError
from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.errors import BrokerError, StoreError
from hedgewatt_jobs.store.database import Database, database_url
from tests.support.services import free_port


def test_flags_win_over_the_environment_and_children_get_the_same_settings(tmp_path):
    environ = {"HEDGEWATT_PORT": "9000", "HEDGEWATT_CONCURRENCY": "3", "HEDGEWATT_BROKER_URL": ""}
    config = Config.from_env(environ, port=9001, concurrency=None, data_dir=tmp_path)
    assert (config.port, config.concurrency, config.broker_url) == (9001, 3, None)
    assert Config.from_env(config.to_env()) == config


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PORT", "http"),
        ("CONCURRENCY", "0"),
        ("MAX_QUEUED_JOBS", "-1"),
        ("BROKER_URL", "amqp://user:secret@localhost"),
        ("BROKER_URL", "redis://:secret@localhost:port/0"),
        ("DATABASE_URL", "mysql://user:secret@localhost/name"),
        ("DATABASE_URL", "postgresql://user:secret@localhost:port/name"),
        ("DATABASE_URL", "sqlite:///:memory:"),
    ],
)
def test_a_bad_setting_is_named_without_its_password(name, value):
    with pytest.raises(InputError, match=f"HEDGEWATT_{name}") as raised:
        database_url(Config.from_env({f"HEDGEWATT_{name}": value}))
    assert "secret" not in str(raised.value)


def test_a_service_that_is_away_is_named_without_its_password():
    place = f"user:secret@127.0.0.1:{free_port()}"
    with pytest.raises(StoreError, match="HEDGEWATT_DATABASE_URL") as store:
        Database.open(database_url(Config(database_url=f"postgres://{place}/name")))
    with pytest.raises(BrokerError, match="HEDGEWATT_BROKER_URL") as broker:
        Broker(f"redis://{place}/0").notify("quick")
    assert "secret" not in f"{store.value} {broker.value}"


def test_each_data_folder_has_a_socket_of_its_own_that_fits():
    folders = [Path("/srv/data"), Path("/srv/my data?"), Path("/srv", "a" * 200), Path("/srv", "a" * 201)]
    sockets = [Config(data_dir=folder).broker_socket for folder in folders]
    assert sockets[0] == Path("/srv/data/broker.sock")
    assert len(set(sockets)) == len(folders)
    assert all(len(str(path)) <= 100 and "?" not in str(path) for path in sockets)
