"""A store written by release 0.1.0 must open in every later one. Never make first_format.db anew."""

import shutil
from pathlib import Path

import pytest

from hedgewatt.settings import Settings
from hedgewatt_jobs.service import Service
from hedgewatt_jobs.store.backup import restore
from hedgewatt_jobs.store.database import database_url
from tests.support.stack import running_server
from tests.support.trader import Trader

FIRST_FORMAT = Path(__file__).with_name("first_format.db")
# It belongs to the made-up user in that file, and opens nothing else.
TOKEN = "hw_VjU18nu-l7VUjn_6hCRoFO9f6_9RqPRdQoOucRjOyzY"
OBJECTIVE = 31131.302798157187


def test_it_restores_into_either_database_with_all_that_it_holds(config):
    restore(FIRST_FORMAT, database_url(config))
    with Service(config) as service:
        assert service.users.user_of_token(TOKEN) == "desk"
        (run,) = service.latest("solve", named=True)
        assert (run.name, run.origin.requested_by, run.spec.version) == ("First bid", "desk", "0.1.0")
        assert Settings.from_json(run.spec.settings).beta == 0.8
        assert service.get(run.id, "solve").result["objective"] == OBJECTIVE

        case = service.cases.load(run.origin.case_id)
        assert [(unit.name, unit.p_max_mw) for unit in case.units] == [("Base", 100), ("Peaker", 50)]
        assert (len(case.lines), service.solved_case(run.id).units) == (1, case.units)
        assert [file.name for file in service.cases.files(run.origin.case_id)] == [
            "units.csv",
            "lines.csv",
            "load.csv",
        ]
        for upload in service.prices.all()[:2]:
            stored = service.prices.load(upload.id).summary()
            assert (stored["kind"], stored["days"]) == (upload.summary["kind"], upload.summary["days"])
        assert {upload.summary["kind"] for upload in service.prices.all()[:2]} == {"history", "scenarios"}


@pytest.mark.service
def test_a_server_starts_on_it_and_serves_old_and_new_work(tmp_path):
    shutil.copyfile(FIRST_FORMAT, tmp_path / "hedgewatt.db")
    with running_server(tmp_path, {"HEDGEWATT_SIGN_IN": "required", "HEDGEWATT_CONCURRENCY": "1"}) as server:
        trader = Trader(server, TOKEN)

        def get(path):
            return trader.http.get(f"/api/{path}").raise_for_status()

        waiting, old = (get(f"solves/{listed['id']}").json() for listed in get("solves").json())
        assert old["result"]["objective"] == OBJECTIVE
        assert get(f"solves/{old['id']}/schedule.csv").text.count("Peaker") == 24
        assert get(f"cases/{old['case_id']}").json()["capacity_mw"] == 150
        assert get(f"prices/{old['prices_id']}").json()["nodes"] == ["North", "South"]
        # It was left in the queue, and differs from the finished solve only in its time limit.
        assert trader.ending(waiting)["result"]["objective"] == pytest.approx(OBJECTIVE, rel=1e-6)
