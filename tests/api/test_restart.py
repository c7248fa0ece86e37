import pytest

from tests.support.api import Client, new_tokens, ok
from tests.support.stack import running_server

pytestmark = pytest.mark.service


def test_uploads_results_and_sign_ins_survive_a_restart(store, tmp_path):
    env = store.new_environment() | {"HEDGEWATT_SIGN_IN": "required", "HEDGEWATT_CONCURRENCY": "1"}
    token = new_tokens(tmp_path, env, "trader")["trader"]
    with running_server(tmp_path, env) as server, Client(server.url, token) as api:
        inputs = api.upload_inputs()
        run = f"/api/solves/{api.done(**inputs)['id']}"
        named = ok(api.patch(run, json={"name": "Tomorrow"}))
        paths = [f"/api/cases/{inputs['case_id']}", f"/api/prices/{inputs['prices_id']}", "/api/cases"]
        paths += [run, f"{run}/schedule.csv", f"{run}/offers.csv", "/api/solves?named=true"]
        before = [api.get(path).raise_for_status().content for path in paths]
        cookie = api.post("/api/session", json={"token": token}).headers["set-cookie"].partition(";")[0]

    with running_server(tmp_path, env, flags=["--no-worker"]) as server, Client(server.url) as browser:
        assert browser.get(run).status_code == 401
        browser.headers["Cookie"] = cookie
        assert [browser.get(path).content for path in paths] == before
        assert ok(browser.submit(**inputs))["result"] == named["result"]
