"""Desks, their bids, their state and their ledger, on a real server."""

import csv
import datetime
import secrets
from concurrent.futures import ThreadPoolExecutor

import pytest

from hedgewatt_jobs.actors import SERVER
from hedgewatt_jobs.store import retention, schema
from tests.support.api import ok, refused
from tests.support.desk_days import bid, drop
from tests.support.markets import synthetic_prices

pytestmark = pytest.mark.service
on_sqlite = pytest.mark.parametrize("store", ["sqlite"], indirect=True)

PRICES = synthetic_prices(16)
UNITS = (
    "name,kind,price_node,p_max_mw,cost_linear,cost_quadratic,ramp_mw_per_h,initial_mw,energy_mwh\n"
    "=Base,thermal,North,100,25,0.1,9,50,\n"
    "Battery,storage,South,10,1,,,,20\n"
)


def prices_of(*days, table=PRICES):
    return {f"{day}.csv": table.loc[f"2024-01-{day}" : f"2024-01-{day}"].to_csv() for day in days}


@pytest.fixture
def desk(api):
    """For delivery on 11 January."""
    request = api.upload_inputs(UNITS, PRICES[:"2024-01-10"].to_csv())
    request |= {"risk_weight": 0.1, "timezone": "Europe/Berlin"}
    return ok(api.post("/api/desks", json={"name": secrets.token_hex(4), "request": request}))


def path(desk, rest=""):
    return f"/api/desks/{desk['id']}{rest}"


def state_of(desk, unit):
    return next(row for row in desk["state"]["units"] if row["name"] == unit)


def last_used(api):
    return [desk["id"] for desk in ok(api.get("/api/desks")) if desk["is_last_used"]]


@on_sqlite
def test_a_desk_is_named_changed_remembered_and_deleted(site, api, desk):
    assert (desk["date"], desk["request"]["window"], desk["state"]["source"]) == ("2024-01-11", 60, "units")
    refused(
        api.post("/api/desks", json={"name": desk["name"], "request": {"case_id": "demo"}}), 409, "already"
    )
    with site.client("analyst") as other:
        demo = ok(
            other.post("/api/desks", json={"name": f"{desk['name']} 2", "request": {"case_id": "demo"}})
        )
        assert (last_used(api), last_used(other)) == ([desk["id"]], [demo["id"]])
    api.post(path(demo, "/use")).raise_for_status()
    assert last_used(api) == [demo["id"]]

    changed = ok(api.patch(path(desk), json={"request": {"beta": 0.8}, "file": {"dialect": "european"}}))
    assert (changed["request"], changed["file"]) == (desk["request"] | {"beta": 0.8}, {"dialect": "european"})
    scenarios = ok(api.upload("prices", {"s.csv": "sample,period,North\n1,1,5\n2,1,6\n3,1,7\n"}))
    for request, status, word in [
        ({"prices_id": scenarios["id"]}, 422, "dated prices"),
        ({"drivers_id": "nothing"}, 404, "drivers"),
        ({"case_id": None}, 422, "case_id"),
        ({"beta": 9}, 422, "beta"),
    ]:
        refused(api.patch(path(desk), json={"request": request}), status, word)
    assert ok(api.get(path(desk))) == changed

    zoneless = ok(api.patch(path(desk), json={"request": {"timezone": None}}))
    assert [notice["code"] for notice in zoneless["notices"]] == ["no_timezone"]

    case = f"/api/cases/{desk['request']['case_id']}"
    assert ok(api.get(f"{case}/uses"))["desks"] == [{"id": desk["id"], "name": desk["name"]}]
    refused(api.delete(case), 409, desk["name"])
    assert api.delete(path(desk)).status_code == api.delete(case).status_code == 204
    refused(api.get(path(desk)), 404, "No desk")


def test_a_later_bid_supersedes_and_both_outlast_deletion_and_pruning(site, api, desk):
    first = bid(api, desk)
    first_file = api.get(first["file"]["url"]).content
    assert first_file == api.get(f"/api/solves/{first['run_id']}/schedule.csv").content
    assert ok(api.post(path(desk, "/bids"), json={"run_id": first["run_id"]})) == first
    with site.client("analyst") as other:
        second = bid(other, desk, risk_weight=0.5)
    dropped = ok(drop(api, desk, prices_of(11)))
    assert [each["id"] for each in dropped["settled"]] == [second["id"]]
    assert dropped["desk"]["request"]["risk_weight"] == 0.5
    ledger = ok(api.get(path(desk, "/ledger?wait=30")))

    refused(api.delete(f"/api/solves/{first['run_id']}"), 409, "submitted")
    refused(api.delete(path(desk)), 409, "Archive")
    assert api.delete(f"/api/prices/{desk['request']['prices_id']}").status_code == 204
    with site.database() as database:
        with database.writing() as connection:
            long_ago = schema.now() - datetime.timedelta(days=9000)
            ours = schema.runs.c.id.in_([first["run_id"], second["run_id"]])
            connection.execute(schema.runs.update().where(ours).values(created_at=long_ago))
            connection.execute(schema.jobs.update().filter_by(owner="(server)").values(created_at=long_ago))
        assert retention.prune(database, datetime.timedelta(days=8000), SERVER) == 0

    listed = [(b["number"], b["submitted_by"], b["is_superseded"]) for b in ok(api.get(path(desk, "/bids")))]
    assert listed == [(2, "analyst", False), (1, "trader", True)]
    assert api.get(first["file"]["url"]).content == first_file
    assert ok(api.get(path(desk, "/ledger"))) == ledger
    assert ledger["totals"]["perfect_foresight"] > ledger["totals"]["profit"] == ledger["days"][0]["profit"]
    assert ok(api.patch(path(desk), json={"is_archived": True}))["is_archived"]
    assert desk["id"] not in [each["id"] for each in ok(api.get("/api/desks"))]
    actions = [each["action"] for each in site.json_lines("audit") if desk["id"] in str(each)]
    assert actions == [
        *("desk created", "bid submitted", "bid submitted", "desk extended", "bid settled", "desk changed")
    ]


@on_sqlite
def test_a_revised_price_is_confirmed_and_then_settles_the_day_again(api, desk):
    sent = bid(api, desk)
    (before,) = ok(drop(api, desk, prices_of(11)))["settled"]
    revised, old = PRICES.copy(), PRICES.loc["2024-01-11 14:00", "North"]
    revised.loc["2024-01-11 14:00", "North"] = 200.0
    files, stored = prices_of(11, 12, table=revised), ok(api.get("/api/prices"))

    error = refused(drop(api, desk, files), 409, "Nothing was stored")
    assert error["revisions"] == [
        {"kind": "prices", "name": "North", "when": "2024-01-11 14:00", "old": old, "new": 200}
    ]
    refused(drop(api, desk, files, revisions="accept", seen="other revisions"), 409)
    assert ok(api.get("/api/prices")) == stored
    kept = ok(drop(api, desk, files, revisions="keep", seen=error["seen"]))
    assert (kept["settled"], kept["desk"]["date"]) == ([], "2024-01-13")

    (after,) = ok(drop(api, desk, files, revisions="accept", seen=error["seen"]))["settled"]
    profit, mw = before["settlement"]["profit"], before["settlement"]["schedule"]["=Base"][14]
    assert [each["earlier_profit"] for each in after["settlements"]] == [None, profit]
    assert after["settlement"]["profit"] == pytest.approx(profit + mw * (200 - old))
    day, total = csv.DictReader(api.get(path(desk, "/ledger.csv")).text.splitlines())
    assert (day["settlements"], day["earlier_profit"], total["date"]) == ("2", f"{profit:.2f}", "total")
    assert float(total["profit of =Base"]) + float(total["profit of Battery"]) == pytest.approx(
        after["settlement"]["profit"], abs=0.01
    )
    # The run keeps its prices, and the list has the desk's just once.
    run = ok(api.get(f"/api/solves/{sent['run_id']}"))
    assert ok(api.get(f"/api/prices/{run['prices_id']}"))["last_day"] == "2024-01-10"
    names = [each["name"] for each in ok(api.get("/api/prices")) if desk["name"] in each["name"]]
    assert names == [f"{desk['name']}: prices to 2024-01-12"]
    assert ok(drop(api, desk, files))["changes"][0]["description"] == "Prices: nothing new."


@on_sqlite
def test_the_state_names_its_source_and_can_be_corrected(api, desk):
    def codes(desk):
        return [notice["code"] for notice in desk["notices"]]

    bid(api, desk)
    assert ok(api.get(path(desk, "?date=2024-01-12")))["state"]["source"] == "scheduled"
    bid(api, desk, bid="curve")
    ahead = ok(api.get(path(desk, "?date=2024-01-12")))
    assert (ahead["state"]["source"], codes(ahead)) == ("expected", ["assumed_state"])

    dropped = ok(drop(api, desk, prices_of(11, 12)))
    stale, cleared = dropped["desk"], dropped["settled"][0]["settlement"]["schedule"]
    assert (stale["state"]["source"], stale["state"]["is_stale"], codes(stale)) == (
        "cleared",
        True,
        ["stale_state"],
    )
    assert state_of(stale, "=Base")["initial_mw"] == cleared["=Base"][-1]
    doubtful = api.done(**stale["request"])
    assert "the day before delivery is 2024-01-12" in " ".join(doubtful["result"]["warnings"])

    day = path(desk, "/states/2024-01-13")
    for units, words in [
        ({"Battery": {"initial_mwh": 21}}, "outside 0 to 20 MWh"),
        ({"Batery": {}}, "Did you mean 'Battery'"),
        ({"=Base": {"initial_mwh": 1}}, "has no initial_mwh"),
    ]:
        refused(api.put(day, json={"units": units}), 422, words)
    corrected = ok(api.put(day, json={"units": {"Battery": {"initial_mwh": 15}}}))
    assert (codes(corrected), corrected["state"]["corrected_by"]) == ([], "trader")
    assert state_of(corrected, "Battery")["corrected"] == ["initial_mwh"]
    assert api.done(**corrected["request"])["result"]["start_state"]["Battery"]["initial_mwh"] == 15

    error = refused(api.post(path(desk, "/bids"), json={"run_id": doubtful["id"]}), 409, "starting state")
    assert error["code"] == "outdated_run"
    sent = ok(api.post(path(desk, "/bids"), json={"run_id": doubtful["id"], "confirm": True}))
    assert "The units start from the end of 2024-01-11" in sent["doubts"][0]
    assert ok(api.delete(day))["state"] == stale["state"]


@on_sqlite
def test_a_day_with_missing_prices_waits_and_a_bid_on_known_prices_is_marked(api, desk):
    bid(api, desk)
    later = ok(drop(api, desk, prices_of(12)))["desk"]
    assert "The bid for 2024-01-11 cannot be settled" in later["notices"][-1]["message"]
    ok(api.patch(path(desk), json={"file": {"layout": "offers"}}))
    late = bid(api, ok(api.get(path(desk, "?date=2024-01-12"))))
    assert [each["message"] for each in late["settlement"]["notices"]] == late["doubts"][-1:]
    assert "can clear otherwise than the bid" in late["doubts"][-1]
    assert (late["is_late"], late["settlement"]["number"]) == (True, 1)
    ledger = ok(api.get(path(desk, "/ledger")))
    assert [day["status"] for day in ledger["days"]] == ["waiting", "settled"]
    assert ledger["totals"]["expected_profit"] == late["expected_profit"]
    assert ok(drop(api, desk, prices_of(11)))["desk"]["notices"] == []
    assert len(ok(api.get(path(desk, "/ledger?last_day=2024-01-11")))["days"]) == 1


def test_users_who_drop_or_submit_at_once_lose_nothing(site, api, desk):
    runs = [api.done(**desk["request"] | {"beta": beta})["id"] for beta in (0.7, 0.8, 0.9)]

    def at_once(act, things):
        def as_user(user, thing):
            with site.client(user) as client:
                return ok(act(client, thing))

        with ThreadPoolExecutor(3) as pool:
            return list(pool.map(as_user, ["trader", "analyst", "trader"], things))

    sent = at_once(lambda client, run: client.post(path(desk, "/bids"), json={"run_id": run}), runs)
    assert sorted(each["number"] for each in sent) == [1, 2, 3]
    at_once(lambda client, day: drop(client, desk, prices_of(day)), [11, 12, 13])
    now = ok(api.get(path(desk)))
    assert ok(api.get(f"/api/prices/{now['request']['prices_id']}"))["days"] == 13
    assert [len(each["settlements"]) for each in ok(api.get(path(desk, "/bids")))] == [1, 0, 0]
