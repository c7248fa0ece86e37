"""One flipped bit in the store is named, and is mended."""

import pytest

from hedgewatt_jobs.store.runs import Runs
from hedgewatt_jobs.store.schema import contents, jobs
from hedgewatt_jobs.store.uploads import Uploads
from tests.support.api import UNITS_CSV, ok, prices_csv, refused
from tests.support.store import flip_a_bit

pytestmark = pytest.mark.service

# With contracts, a solve's case differs from the uploaded one.
CONTRACTS_CSV = "name,price_node,mw,price,start,end\nWinter,North,50,48,2024-01-01,2024-04-01\n"


@pytest.fixture
def database(site):
    with site.database() as opened:
        yield opened
    assert site.command("check").code == 0


def test_a_damaged_upload_is_mended_by_uploading_it_again(site, api, database):
    inputs = api.upload_inputs(prices=prices_csv(seed=51))
    stored_as = Uploads(database, "prices").content_hash(inputs["prices_id"])
    flip_a_bit(database, contents.c.zlib, contents.c.hash == stored_as)
    assert refused(api.submit(**inputs), 409, "upload the same files again")["code"] == "damaged"
    assert inputs["prices_id"] in site.command("check").err
    api.upload_inputs(prices=prices_csv(seed=51))
    api.done(**inputs)


@pytest.mark.parametrize("part", ["result", "case"])
def test_a_damaged_result_is_computed_again_and_says_so(site, api, database, inputs, part):
    files = {"units.csv": UNITS_CSV.replace("Base", part), "contracts.csv": CONTRACTS_CSV}
    case_id = ok(api.upload("cases", files))["id"]
    run = api.done(**inputs | {"case_id": case_id})
    path, stored = f"/api/solves/{run['id']}", Runs(database).get(run["id"], "solve")
    if part == "result":
        flip_a_bit(database, jobs.c.result_zlib, jobs.c.id == stored.job_id)
    else:
        flip_a_bit(database, contents.c.zlib, contents.c.hash == stored.solved_case_hash)
    assert run["id"] in site.command("check").err
    refused(api.get(f"{path}/schedule.csv"), 409)
    again = api.ended(ok(api.get(path)))
    assert again["result"] | {"seconds": 0} == run["result"] | {"seconds": 0}
    assert (run["recomputed_at"], bool(again["recomputed_at"])) == (None, True)
    assert api.get(f"{path}/schedule.csv").is_success


def test_a_damaged_result_whose_inputs_are_gone_says_so_and_can_be_deleted(api, database):
    inputs = api.upload_inputs(prices=prices_csv(seed=52))
    run = api.done(**inputs)
    api.delete(f"/api/prices/{inputs['prices_id']}")
    flip_a_bit(database, jobs.c.result_zlib, jobs.c.id == Runs(database).get(run["id"], None).job_id)
    refused(api.get(f"/api/solves/{run['id']}"), 409, "damaged", "deleted", "backup")
    assert api.delete(f"/api/solves/{run['id']}").status_code == 204
