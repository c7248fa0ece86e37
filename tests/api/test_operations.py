"""What an operator needs: a fair queue, control of every run, roles, an audit trail and metrics."""

import hashlib
import re

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.support.api import UNITS_CSV, Client, ok, refused

pytestmark = pytest.mark.service


def path_of(run):
    return f"/api/{run['kind']}s/{run['id']}"


def statuses(api, runs):
    return [ok(api.get(path_of(run)))["status"] for run in runs]


def metrics(api):
    families = text_string_to_metric_families(api.get("/metrics").raise_for_status().text)
    return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}


def test_one_user_cannot_block_the_others_and_their_jobs_end_with_them(idle_site, idle_api):
    with idle_site.new_user("hog") as hog, idle_site.client("trader") as trader:
        hogs = [ok(hog.submit("backtests", case_id="demo", beta=beta)) for beta in (0.1, 0.2, 0.3)]
        refused(hog.submit("backtests", case_id="demo", beta=0.4), 429, "your share")
        others = [ok(trader.submit("backtests", case_id="demo", beta=beta)) for beta in (0.4, 0.1)]
        hogs.append(ok(hog.submit("frontiers", case_id="demo")))
    listed = ok(idle_api.get("/api/runs", params={"user": "hog", "status": ["queued", "running"]}))
    assert [run["id"] for run in listed] == [run["id"] for run in reversed(hogs)]
    assert [run["id"] for run in idle_site.json_lines("runs", "list", "--user", "hog")] == [
        run["id"] for run in listed
    ]
    assert ok(idle_api.get("/api/backtests", params={"limit": 1}))[0]["id"] == others[1]["id"]
    assert metrics(idle_api)["hedgewatt_jobs_queued", "backtest"] == 4

    assert "cancelled: 4" in idle_site.command("users", "remove", "hog").err
    assert statuses(idle_api, hogs + others) == ["cancelled"] * 4 + ["queued"] * 2
    assert metrics(idle_api)["hedgewatt_jobs_queued", "backtest"] == 2


def test_an_operator_cancels_and_deletes_any_run_and_others_only_their_own(idle_site, idle_api):
    with idle_site.client("trader") as trader, idle_site.client("analyst") as analyst:
        runs = [ok(trader.submit("frontiers", case_id="demo", beta=beta)) for beta in (0.1, 0.2, 0.3)]
        assert refused(analyst.delete(path_of(runs[0])), 403, "trader", "operator")["code"] == "not_yours"
        with idle_site.new_user("chief", "operator") as chief:
            ok(chief.post(f"{path_of(runs[0])}/cancel"))
            assert idle_site.command("runs", "cancel", runs[1]["id"]).code == 0
            assert statuses(chief, runs) == ["cancelled", "cancelled", "queued"]
            assert (
                idle_site.command("runs", "cancel", "--user", "trader").out == f"{runs[2]['id']} cancelled\n"
            )
            assert chief.delete(path_of(runs[0])).status_code == 204
        assert trader.delete(path_of(runs[1])).status_code == 204
    assert idle_site.command("runs", "delete", runs[2]["id"]).code == 0
    for run in runs:
        refused(idle_api.get(path_of(run)), 404)


def test_a_reader_sees_everything_and_changes_nothing(site, api, inputs, solved):
    paths = ok(api.get("/openapi.json"))["paths"]
    before = ok(api.get("/api/runs"))
    with site.new_user("controller", "reader") as reader:
        assert ok(reader.get("/api/session"))["role"] == "reader"
        assert ok(reader.get(path_of(solved))) == solved
        assert reader.get(f"{path_of(solved)}/schedule.csv").is_success
        assert ok(reader.submit(**inputs, risk_weight=0.3))["result"] == solved["result"]
        for path in paths.keys() - {"/api/session"}:
            for method in paths[path].keys() - {"get"}:
                body = {"prices_id": inputs["prices_id"]} if "forecasts" in path else inputs | {"beta": 0.123}
                answer = reader.request(method, path.replace("{id}", solved["id"]), json=body)
                assert refused(answer, 403, "read-only")["code"] == "read_only"
        assert ok(api.get("/api/runs")) == before
        assert site.command("users", "role", "controller", "trader").code == 0
        ok(reader.upload("cases", {"units.csv": UNITS_CSV}))


def test_the_audit_trail_in_the_store_says_who_did_what(site, api, stranger, inputs):
    run, earlier = api.done(**inputs, beta=0.61), len(site.json_lines("audit"))
    ok(api.patch(path_of(run), json={"name": "Monday"}))
    token = site.command("users", "add", "clerk").out.strip()
    with Client(site.server.url, token) as clerk:
        case = ok(clerk.upload("cases", {"units.csv": UNITS_CSV}))
        ok(clerk.patch(f"/api/cases/{case['id']}", json={"name": "Harbour"}))
        ok(clerk.post(f"/api/cases/{case['id']}/edits", json={"units": case["units"]}))
        clerk.delete(f"/api/cases/{case['id']}")
        for name in ("Tuesday", None):
            ok(clerk.patch(path_of(run), json={"name": name}))
        file = clerk.get(f"{path_of(run)}/schedule.csv").content
        ok(stranger.post("/api/session", json={"token": token}))
        (token_id,) = re.findall(r"clerk +(\w+)", site.command("users", "list").out)
        site.command("users", "revoke", token_id)
        for _ in range(3):
            refused(clerk.get("/api/cases"), 401)
    api.delete(path_of(run))
    site.command("users", "remove", "clerk")

    entries = site.json_lines("audit")[earlier:]
    by_clerk = [
        "upload stored",
        "upload renamed",
        "case edited",
        "upload deleted",
        "run renamed",
        "run unsaved",
        "file downloaded",
        "signed in",
    ]
    assert [(entry["user"], entry["action"]) for entry in entries] == [
        ("trader", "run saved"),
        (None, "user added"),
        (None, "token created"),
        *(("clerk", action) for action in by_clerk),
        (None, "token revoked"),
        ("clerk", "token refused"),
        ("trader", "run deleted"),
        (None, "user removed"),
    ]
    details = {entry["action"]: entry["details"] for entry in entries}
    assert (details["run unsaved"]["requested_by"], details["run unsaved"]["old_name"]) == (
        "trader",
        "Tuesday",
    )
    assert details["file downloaded"]["sha256"] == hashlib.sha256(file).hexdigest()
    assert details["case edited"]["edit_of"] == case["id"]
    assert entries[1]["client"].startswith("command line")
    printed = site.command("audit", "--user", "clerk", "--since", entries[0]["at"][:10]).out
    assert (len(printed.splitlines()), "old_name='units'" in printed) == (len(by_clerk) + 1, True)
    assert token not in site.command("audit").out
    assert site.command("audit", "--since", "2999-01-01").out == ""


def test_metrics_count_solves_and_failures_behind_sign_in(api, stranger, inputs):
    refused(stranger.get("/metrics"), 401)
    before = metrics(api)
    api.done(**inputs, beta=0.62)
    load = "period,total\n" + "".join(f"{period},1\n" for period in range(1, 25))
    case_id = ok(api.upload("cases", {"units.csv": UNITS_CSV, "load.csv": load}))["id"]
    api.ended(ok(api.submit(**inputs | {"case_id": case_id})))
    after = metrics(api)
    grown = {key: value - before.get(key, 0) for key, value in after.items()}
    assert (
        grown["hedgewatt_job_seconds_count", "solve"]
        == grown["hedgewatt_job_seconds_bucket", "solve", "1800.0"]
        == 1
    )
    assert grown["hedgewatt_job_seconds_sum", "solve"] > 0
    assert grown["hedgewatt_job_failures_total", "infeasible", "solve"] == 1
    assert after["hedgewatt_solver_processes", "quick"] == 1
