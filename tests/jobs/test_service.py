"""The service with a real broker and no worker, so that the test decides when a job ends."""

import asyncio
import shutil
import subprocess
from dataclasses import replace

import pytest

from hedgewatt.errors import InputError
from hedgewatt.settings import Settings
from hedgewatt_jobs import inputs as inputs_module
from hedgewatt_jobs.actors import Actor
from hedgewatt_jobs.broker import Broker
from hedgewatt_jobs.errors import BrokerError
from hedgewatt_jobs.inputs import Inputs
from hedgewatt_jobs.service import Health, JobRequest, Service
from hedgewatt_jobs.store import contents, schema
from hedgewatt_jobs.store.backup import check
from hedgewatt_jobs.store.leases import Leases, Outcome
from tests.support.services import eventually, free_port, running_redis
from tests.support.store import flip_a_bit

pytestmark = pytest.mark.service


def submit(service, kind="solve", name="demo", fuel_prices=None, **settings):
    request = JobRequest(
        kind, {"case": name, "prices": name}, Settings(**settings).to_json(), {}, fuel_prices or {}
    )
    return service.submit(request, Actor())


@pytest.fixture
def service(config, redis):
    with Service(replace(config, broker_url=redis.url)) as service:
        yield service


def test_a_wait_ends_with_the_job_even_if_the_news_is_lost(service, database):
    run, leases = submit(service), Leases(database)

    async def wait_and_finish():
        assert (await service.wait(run.id, "solve", 0.01)).status == "queued"
        waiting = asyncio.create_task(service.wait(run.id, "solve", 3600))
        await asyncio.to_thread(leases.claim, "quick", "L", "host:1")
        await asyncio.to_thread(leases.finish, "L", Outcome({"objective": 1}))
        return await waiting

    assert asyncio.run(wait_and_finish()).result == {"objective": 1}


def test_a_job_accepted_without_a_broker_is_announced_once_there_is_one(service, redis):
    redis.stop()
    run = submit(service)
    assert service.health() == Health(store=True, broker=False, worker=False)
    eventually(
        lambda: "broker does not answer" in service.get(run.id, "solve").progress_message, "the reason"
    )
    redis.start()
    assert eventually(lambda: Broker(redis.url).notifications_waiting("quick"), "the notification") == 1
    assert service.health() == Health(store=True, broker=True, worker=False)


def test_the_server_frees_a_lapsed_job_when_no_worker_is_left_to(service, database, monkeypatch):
    monkeypatch.setattr("hedgewatt_jobs.recovery.GRACE_S", -1)
    run = submit(service)
    assert Leases(database, lease_s=-1).claim("quick", "L", "host:1")
    eventually(lambda: service.get(run.id, "solve").status == "queued", "the sweep")


def test_each_sort_of_work_goes_to_its_lane(service, database):
    submit(service)
    submit(service, "solve", method="sdp")
    submit(service, name="fleet54")  # commits units
    submit(service, bid="curve")
    submit(service, "frontier")
    submit(service, "backtest")
    assert Leases(database).waiting() == {"quick": 1, "slow": 3, "frontier": 1, "backtest": 1}


def test_inputs_that_do_not_fit_are_refused_before_anything_is_queued(service):
    for kind in ("solve", "frontier", "backtest"):
        with pytest.raises(InputError, match="NOWHERE"):
            submit(service, kind, node="NOWHERE")
        assert service.runs.latest(kind) == []


def test_slider_positions_share_a_study_and_other_settings_do_not(service, database):
    inputs = Inputs(database)
    choices = [{}, {"beta": 0.5, "ambiguity": "wasserstein", "max_steps": 3}, {"window": 30}]
    first, slid, shorter = (inputs.study(submit(service, **each).spec) for each in choices)
    assert slid is first
    assert len(shorter.samples) == 30 < len(first.samples)


def test_a_slider_move_reads_and_merges_no_input(service, monkeypatch):
    submit(service, fuel_prices={"co2": 80})
    for module, name in [(contents, "read"), (inputs_module, "with_dated")]:
        monkeypatch.delattr(module, name)
    assert submit(service, fuel_prices={"co2": 80}, beta=0.5).status == "queued"


def test_a_damaged_bundled_input_is_mended_by_whoever_reads_it(service, database):
    spec = submit(service).spec
    flip_a_bit(database, schema.contents.c.zlib, schema.contents.c.hash == spec.input_hashes["prices"])
    assert len(Inputs(database).study(spec).samples) > 300
    assert check(database.url) == []


@pytest.mark.parametrize("config", ["postgresql"], indirect=True)
def test_a_database_that_takes_no_more_writes_is_not_healthy(config, postgres, database):
    postgres.execute(f"ALTER DATABASE {database.url.database} SET default_transaction_read_only = on")
    with Service(config) as service:
        assert service.runs.latest(None) == []
        assert not service.health().store


def test_a_broker_behind_tls_must_show_a_trusted_certificate(tmp_path):
    key, certificate, port = tmp_path / "key.pem", tmp_path / "certificate.pem", free_port()
    openssl = shutil.which("openssl") or pytest.skip("openssl is not installed")
    words = ["req", "-x509", "-nodes", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    subprocess.run([openssl, *words, "-keyout", key, "-out", certificate], check=True, capture_output=True)
    tls = [
        "--tls-port",
        port,
        "--tls-cert-file",
        certificate,
        "--tls-key-file",
        key,
        "--tls-auth-clients",
        "no",
    ]
    with running_redis(*map(str, tls)):
        url = f"rediss://127.0.0.1:{port}"
        trusting = Broker(f"{url}/0?ssl_ca_certs={certificate}")
        trusting.notify("quick")
        assert trusting.notifications_waiting("quick") == 1
        # Another database number, or Celery would take the trusting connection from its pool.
        wary = Broker(f"{url}/1")
        for act in (wary.notify, wary.notifications_waiting):
            with pytest.raises(BrokerError, match="CERTIFICATE_VERIFY_FAILED"):
                act("quick")
