"""Fuel prices, availability, contracts and drivers through the API. All files here are synthetic."""

import datetime
import io
import math

import openpyxl
import pytest

import hedgewatt
from tests.support.api import ok, prices_csv, refused
from tests.support.command import hedgewatt_command

pytestmark = [pytest.mark.service, pytest.mark.parametrize("store", ["sqlite"], indirect=True)]


def hourly(header, row, days=41):
    hours = (datetime.datetime(2024, 1, 1) + datetime.timedelta(hours=hour) for hour in range(24 * days))
    return f"timestamp,{header}\n" + "".join(f"{hour:%Y-%m-%d %H:%M},{row(hour)}\n" for hour in hours)


FILES = {
    "a.csv": "name,kind,price_node,p_max_mw,cost_linear,fuel,heat_rate,co2_t_per_mwh\n"
    "Turbine,thermal,North,100,2,gas,7,0.4\nRidge,renewable,South,40,0,,,\n",
    "b.csv": prices_csv(),
    "c.csv": "date,Gas price (USD/MMBtu)\n2024-02-07,3.1\n2024-02-08,3.2\n2024-02-09,3.3\n",
    "d.csv": "date,CO2 price (USD/t)\n2024-02-08,20\n2024-02-09,21\n",
    "e.csv": hourly("Ridge (MW)", lambda hour: 10 + hour.hour),
    "f.csv": "unit,start,end,p_max_mw\nTurbine,2024-02-10 04:00,2024-02-10 08:00,30\n",
    "g.csv": "name,price_node,mw,price,start,end\nWinter,North,50,48,2024-01-01,2024-04-01\n",
    "h.csv": hourly(
        "load_forecast,wind_forecast",
        lambda hour: f"{900 + 99 * math.sin(hour.hour):.0f},{hour.day * 7 % 50}",
    ),
}


def only(*names):
    return {name: FILES[name] for name in names}


@pytest.fixture
def dropped(api):
    return ok(api.upload("uploads", FILES))


def test_a_drop_of_every_kind_solves_as_the_library_does_and_is_on_record(api, dropped, tmp_path):
    gas, co2 = dropped["fuels"]
    assert [(each["name"], each["fuel"].lower()) for each in (gas, co2)] == [("c", "gas"), ("d", "co2")]
    ids = {f"{kind}_id": dropped[kind]["id"] for kind in dropped.keys() - {"fuels"}}
    run = api.done(**ids, fuel={"gas": gas["id"], "co2": 25}, risk_weight=0.2)
    assert {name: run[name] for name in ids} == ids
    assert run["fuel"] == {"gas": gas["id"], "co2": 25}
    hashed = {role for role, content_hash in run["input_hashes"].items() if content_hash}
    assert hashed == {"case", "prices", "availability", "contracts", "drivers", "fuel:gas"}

    for name, text in FILES.items():
        path = tmp_path / ("available" if name in ("e.csv", "f.csv") else "") / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    expected = hedgewatt.solve(
        hedgewatt.load_case(tmp_path / "a.csv"),
        hedgewatt.load_prices(tmp_path / "b.csv"),
        fuel={"gas": tmp_path / "c.csv", "co2": 25},
        availability=tmp_path / "available",
        contracts=tmp_path / "g.csv",
        drivers=tmp_path / "h.csv",
        risk_weight=0.2,
    )
    result = run["result"]
    assert result["objective"] == pytest.approx(expected["objective"], rel=1e-6)
    assert (result["fuel_prices"]["gas"]["price"], result["contracts"][0]["mw"]) == (3.3, [50] * 24)
    assert (result["available_mw"]["Turbine"][4], result["available_mw"]["Ridge"][5]) == (30, 15)
    assert api.get(f"/api/solves/{run['id']}/schedule.csv").is_success

    dearer = api.done(**ids, fuel={"gas": "9 USD/MMBtu", "co2": co2["id"]}, risk_weight=0.2)
    assert dearer["result"]["expected_profit"] < result["expected_profit"]
    refused(api.submit(**ids, fuel={"co2": 25}), 422, "gas")
    refused(api.submit(**ids, fuel={"gas": ids["contracts_id"]}), 404, "fuels")


@pytest.mark.parametrize(
    ("collection", "name"),
    [("fuels", "c.csv"), ("availability", "f.csv"), ("contracts", "g.csv"), ("drivers", "h.csv")],
)
def test_each_kind_has_a_collection_and_is_recognised_alone(api, collection, name):
    made = ok(api.upload(collection, only(name)))
    assert made["description"]
    assert ok(api.get(f"/api/{collection}"))[0]["id"] == made["id"]
    assert api.delete(f"/api/{collection}/{made['id']}").status_code == 204
    refused(api.get(f"/api/{collection}/demo"), 404)
    assert [kind for kind, found in ok(api.upload("uploads", only(name))).items() if found] == [collection]
    refused(api.upload(collection, {"notes.csv": "nothing,here\n1,2\n"}), 422, "notes.csv")


def test_a_file_named_load_without_units_is_a_driver(api):
    found = ok(api.upload("uploads", {"load.csv": FILES["h.csv"]}))
    assert (found["case"], len(found["drivers"]["names"])) == (None, 2)


def test_a_file_that_fits_two_kinds_is_asked_about_unless_the_case_settles_it(api):
    error = refused(api.upload("uploads", only("e.csv")), 422, "e.csv")
    assert (error["code"], error["option"], error["choices"]) == (
        "ambiguous",
        "kind",
        ["availability", "drivers"],
    )
    assert ok(api.upload("uploads", only("e.csv"), kind="drivers"))["drivers"]
    case_id = ok(api.upload("cases", only("a.csv")))["id"]
    assert ok(api.upload("uploads", only("e.csv"), case_id=case_id))["availability"]["units"] == ["Ridge"]


@pytest.mark.parametrize(
    "other_sheet", ["Kept by the trading floor", FILES["b.csv"]], ids=["notes", "prices"]
)
def test_a_workbook_with_a_sheet_for_each_kind_gives_them_all(api, other_sheet):
    workbook, content = openpyxl.Workbook(write_only=True), io.BytesIO()
    for text in (*only("c.csv", "f.csv", "g.csv").values(), other_sheet):
        sheet = workbook.create_sheet()
        for line in text.splitlines():
            sheet.append(line.split(","))
    workbook.save(content)
    found = ok(api.upload("uploads", {"book.xlsx": content.getvalue()}))
    assert (found["case"], len(found["fuels"])) == (None, 1)
    assert (found["availability"]["units"], found["contracts"]["contracts"]) == (["Turbine"], ["Winter"])
    assert (found["prices"] or {}).get("nodes") == (["North", "South"] if "," in other_sheet else None)


@pytest.mark.parametrize("collection", ["cases", "uploads"])
def test_a_units_table_is_read_through_a_mapping(api, collection):
    files = {"units.csv": "name,p_max_mw,cost_linear,Tempo,Floor\nA,120,20,2,0.25\n"}
    (as_read,) = ok(api.upload("cases", files, map="*=ignore"))["units"]
    assert (as_read["ramp_up_mw_per_h"], as_read["p_min_mw"], as_read["committable"]) == (None, 0, False)
    mapping = ["Tempo=ramp_mw_per_h:MW/min", "Floor=p_min_mw:fraction"]
    made = ok(api.upload(collection, files, map=mapping, committable="true"))
    (unit,) = made.get("case", made)["units"]
    assert (unit["ramp_up_mw_per_h"], unit["p_min_mw"], unit["committable"]) == (120, 30, True)


def test_a_forecast_is_a_job_with_the_result_of_the_command(api, tmp_path):
    found = ok(api.upload("uploads", only("b.csv", "h.csv")))
    ids = {"prices_id": found["prices"]["id"], "drivers_id": found["drivers"]["id"]}
    run = api.done("forecasts", **ids, first_day="2024-02-08")
    assert (run["case_id"], run["drivers_id"], run["options"]["first_day"]) == (
        None,
        ids["drivers_id"],
        "2024-02-08",
    )
    for name, text in only("b.csv", "h.csv").items():
        (tmp_path / name).write_text(text)
    flags = ["--drivers", tmp_path / "h.csv", "--from", "2024-02-08", "--json"]
    printed = hedgewatt_command("forecast", tmp_path / "b.csv", *flags).json()
    assert (run["result"]["dates"], run["result"]["drivers"]) == (printed["dates"], printed["drivers"])
    assert run["result"]["series"]["North"]["forecast"] == pytest.approx(
        printed["series"]["North"]["forecast"]
    )
    refused(api.submit("forecasts", prices_id="ieee6"), 422)
