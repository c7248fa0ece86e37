"""Limits, waiting and cancelling, on a server without a worker."""

import http.client
import json
from contextlib import ExitStack, closing

import pytest

from hedgewatt_api.guards.size import MAX_JSON_BYTES, MAX_STRANGER_BYTES
from tests.support.api import UNITS_CSV, ok, refused

pytestmark = pytest.mark.service

FORM = "multipart/form-data; boundary=b"
FORM_START = b'--b\r\nContent-Disposition: form-data; name="files"; filename="big.csv"\r\n\r\n'
LIMITS = [("/api/prices", FORM, 4 * 2**20), ("/api/solves", "application/json", MAX_JSON_BYTES)]
LIMITS += [("/api/session", "application/json", MAX_STRANGER_BYTES)]


def begun(client, method, path, headers):
    """A request of which only the head has been sent."""
    connection = http.client.HTTPConnection(client.base_url.host, client.base_url.port, timeout=60)
    connection.putrequest(method, path)
    for name, value in headers.items():
        connection.putheader(name, value)
    connection.endheaders()
    return closing(connection)


@pytest.mark.parametrize(("path", "media_type", "limit"), LIMITS)
def test_a_declared_excess_is_refused_before_any_of_the_body(idle_api, path, media_type, limit):
    with begun(
        idle_api, "POST", path, {"Content-Type": media_type, "Content-Length": limit + 1}
    ) as connection:
        response = connection.getresponse()
        assert response.status == 413
        assert f"larger than {limit // 2**20 or limit} " in json.load(response)["detail"]


@pytest.mark.parametrize(("path", "media_type", "limit"), LIMITS)
def test_a_chunked_excess_is_refused_before_its_end(idle_api, path, media_type, limit):
    with begun(
        idle_api, "POST", path, {"Content-Type": media_type, "Transfer-Encoding": "chunked"}
    ) as connection:
        connection.send(b"%x\r\n%b\r\n" % (limit + 1, FORM_START.ljust(limit + 1)))
        response = connection.getresponse()
        assert (response.status, json.load(response)["error"]["code"]) == (413, "limit")


def test_a_client_that_sends_everything_still_gets_the_refusal(idle_api):
    refused(idle_api.upload("prices", {"big.csv": b"1" * 9 * 2**20}), 413, "4 MiB", "zip")


def test_a_body_at_the_limit_is_taken(idle_api):
    body = b'{"case_id": "ieee6-4h"}'.ljust(MAX_JSON_BYTES)
    ok(idle_api.post("/api/solves", content=iter([body]), headers={"Content-Type": "application/json"}))


def test_a_stranger_is_refused_before_any_of_the_body(stranger):
    with begun(stranger, "POST", "/api/prices", {"Content-Type": FORM, "Content-Length": 1000}) as connection:
        assert connection.getresponse().status == 401


def test_a_full_queue_refuses_new_work_until_there_is_room(idle_api):
    runs = [ok(idle_api.submit(case_id="ieee6-4h", beta=beta)) for beta in (0.1, 0.2, 0.3)]
    response = idle_api.submit(case_id="ieee6-4h", beta=0.4)
    assert refused(response, 429, "HEDGEWATT_MAX_QUEUED_JOBS")["code"] == "queue_full"
    assert int(response.headers["retry-after"]) > 0
    ok(idle_api.submit(case_id="ieee6-4h", beta=0.1))  # joins a job, and so needs no room
    ok(idle_api.post(f"/api/solves/{runs[2]['id']}/cancel"))
    ok(idle_api.submit(case_id="ieee6-4h", beta=0.4))


@pytest.mark.parametrize("collection", ["solves", "frontiers", "backtests"])
def test_a_cancelled_run_can_be_asked_for_again(idle_api, collection):
    for _ in range(2):
        run = ok(idle_api.submit(collection, case_id="demo"))
        path = f"/api/{collection}/{run['id']}"
        assert ok(idle_api.get(path, params={"wait": 0.05}))["status"] == "queued"
        assert ok(idle_api.post(f"{path}/cancel"))["status"] == "cancelled"
        assert ok(idle_api.get(path))["status"] == "cancelled"


def test_nobody_cancels_what_another_waits_for(idle_site, idle_api):
    with idle_site.client("trader") as trader, idle_site.client("analyst") as analyst:
        first, second = (
            f"/api/solves/{ok(user.submit(case_id='ieee6-4h'))['id']}" for user in (trader, analyst)
        )
        refused(analyst.post(f"{first}/cancel"), 403, "trader")
        assert ok(analyst.post(f"{second}/cancel"))["status"] == "cancelled"
    assert ok(idle_api.get(first))["status"] == "queued"
    refused(idle_api.get(f"{first}/schedule.csv"), 409, "queued")


def test_a_hundred_waiting_requests_hold_up_nothing(idle_api):
    path = f"/api/solves/{ok(idle_api.submit(case_id='ieee6-4h'))['id']}"
    with ExitStack() as stack:
        waiting = [stack.enter_context(begun(idle_api, "GET", f"{path}?wait=30", {})) for _ in range(100)]
        ok(idle_api.upload("cases", {"units.csv": UNITS_CSV}))
        ok(idle_api.post(f"{path}/cancel"))
        # Had they kept the cancel from running, the first would have timed out as "queued".
        assert {json.load(connection.getresponse())["status"] for connection in waiting} == {"cancelled"}


def test_health_names_the_missing_worker(idle_api):
    error = refused(idle_api.get("/healthz"), 503, "worker")
    assert (error["store"], error["broker"], error["worker"]) == (True, True, False)
