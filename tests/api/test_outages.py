"""When a part of the service fails, the answer says which, and all is well again once it is back."""

from contextlib import contextmanager

import psutil
import pytest

from tests.support.api import UNITS_CSV, Client, new_tokens, ok, prices_csv, refused
from tests.support.services import eventually, running_postgres, running_redis
from tests.support.stack import running_server

pytestmark = pytest.mark.service


@contextmanager
def stopped(service):
    service.stop()
    try:
        yield
    finally:
        service.start()


@contextmanager
def no_room_for_files(server):
    """The kernel then refuses the server's writes, as it does on a full disk."""
    process = psutil.Process(server.process.pid)
    soft, hard = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (1, hard))
    try:
        yield
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, (soft, hard))


def test_a_lost_database_or_broker_is_a_clear_503(tmp_path):
    with running_postgres() as postgres, running_redis() as redis:
        env = {"HEDGEWATT_DATABASE_URL": postgres.new_database(), "HEDGEWATT_BROKER_URL": redis.url}
        token = new_tokens(tmp_path, env, "trader")["trader"]
        with running_server(tmp_path, env, flags=["--no-worker"]) as server, Client(server.url) as api:
            with stopped(postgres):
                assert refused(api.get("/healthz"), 503, "database")["store"] is False
                refused(api.submit(case_id="ieee6-4h"), 503, "database", "HEDGEWATT_DATABASE_URL")
                refused(api.upload("cases", {"units.csv": UNITS_CSV}), 503, "database")
                unchecked = api.get("/api/cases", headers={"Authorization": f"Bearer {token}"})
                assert str(postgres.port) not in refused(unchecked, 503, "database")["message"]
                assert unchecked.headers["retry-after"]
            with stopped(redis):
                assert refused(api.get("/healthz"), 503, "broker")["store"] is True
                path = f"/api/solves/{ok(api.submit(case_id='ieee6-4h'))['id']}"
                eventually(lambda: "broker" in ok(api.get(path))["progress_message"], "word of the broker")
            eventually(lambda: api.get("/healthz").json()["error"]["broker"], "the broker")


@pytest.mark.skipif(not hasattr(psutil, "RLIMIT_FSIZE"), reason="needs Linux to limit another process")
@pytest.mark.parametrize("store", ["sqlite"], indirect=True)
def test_a_full_disk_is_a_507_and_stores_nothing(idle_site, idle_api):
    ok(idle_api.upload("cases", {"units.csv": UNITS_CSV}))  # starts the reader before the limit is set
    before = ok(idle_api.get("/api/prices"))
    with no_room_for_files(idle_site.server):
        refused(idle_api.upload("prices", {"small.csv": prices_csv(3)}), 507, "disk", "nothing was stored")
        refused(idle_api.upload("prices", {"spooled.csv": "1" * 2**21}), 507, "disk", "nothing was stored")
        refused(idle_api.submit(case_id="ieee6-4h", beta=0.55), 507, "disk")
    assert ok(idle_api.get("/api/prices")) == before
    ok(idle_api.upload("prices", {"small.csv": prices_csv(3)}))
