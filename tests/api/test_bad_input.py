"""Bad input is a 4xx whose message names the place and the cure."""

import json

import pytest

from tests.support.api import UNITS_CSV, ok, prices_csv, refused

pytestmark = pytest.mark.service

JSON = {"Content-Type": "application/json"}


@pytest.mark.parametrize(
    ("units", "place"),
    [
        ("name,cost_linear\nBase,25\n", {"column": "p_max_mw"}),
        (UNITS_CSV.replace("50,45", "fifty,45"), {"row": 3, "column": "p_max_mw"}),
        (UNITS_CSV.replace("20,100", "120,100"), {"row": 2, "column": "p_min_mw"}),
        (UNITS_CSV.replace("100,25", "100,NaN"), {"row": 2, "column": "cost_linear"}),
        (UNITS_CSV.replace("100,25", "1e999,25"), {"row": 2, "column": "p_max_mw"}),
    ],
    ids=["missing column", "text for a number", "minimum above maximum", "NaN", "huge number"],
)
def test_a_bad_units_table_is_named_with_row_and_column(api, units, place):
    error = refused(api.upload("cases", {"fleet.csv": units}), 422, "fleet.csv", *map(str, place.values()))
    assert error["place"].items() >= (place | {"file": "fleet.csv"}).items()


@pytest.mark.parametrize("collection", ["cases", "prices", "uploads"])
@pytest.mark.parametrize(
    "content", [b"", b"\0" * 99, bytes(range(256)), b"PK\3\4cut", b"%PDF-1.7", b"a,b\n1\0,2\n"]
)
def test_a_file_that_is_no_table_is_named(api, collection, content):
    refused(api.upload(collection, {"odd.csv": content}), 422, "odd.csv")


@pytest.mark.parametrize(
    ("units", "days", "load_periods", "words"),
    [
        (UNITS_CSV.replace("South", "East"), 40, 24, ["Peaker", "East", "South"]),
        (UNITS_CSV, 40, 7, ["load", "7", "24"]),
        (UNITS_CSV, 1, 24, ["too few"]),
    ],
    ids=["a node without prices", "different lengths", "too few days"],
)
@pytest.mark.parametrize("collection", ["solves", "frontiers", "backtests"])
def test_inputs_that_do_not_fit_are_refused_at_once(api, collection, units, days, load_periods, words):
    load = "period,total\n" + "".join(f"{period + 1},120\n" for period in range(load_periods))
    found = ok(api.upload("uploads", {"units.csv": units, "load.csv": load, "prices.csv": prices_csv(days)}))
    response = api.submit(collection, case_id=found["case"]["id"], prices_id=found["prices"]["id"], window=20)
    refused(response, 422, *words)


@pytest.mark.parametrize(
    ("name", "written", "cure"),
    [
        *[
            (name, value, "between 0 and 1")
            for name in ("beta", "delta")
            for value in ("0", "1", "-0.5", "90")
        ],
        ("beta", "NaN", "give a number"),
        ("gamma1", "Infinity", "too large"),
        ("risk_weight", "1e999", "too large"),
        ("window", "9" * 400, "too large"),
        ("window", "2.5", "integer"),
        ("beta", '"0.9"', "number"),
        ("beta", "true", "number"),
        ("method", '"best"', "'dro'"),
        ("date", '"2024-02-30"', "YYYY-MM-DD"),
        ("timezone", '"../../zone"', "America/New_York"),
        ("node", r'"a\u0000b"', "remove it"),
        ("unit_nodes", r'{"\ud800": "North"}', "remove it"),
        ("node", json.dumps("n" * 20_000), "too long"),
        ("unit_nodes", "[" * 50 + "]" * 50, "nested"),
        ("betta", "0.9", "did you mean beta"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_setting_is_named_with_its_cure(api, name, written, cure):
    response = api.post("/api/solves", content=f'{{"case_id": "demo", "{name}": {written}}}', headers=JSON)
    assert refused(response, 422, name, cure)["place"] == {"setting": name}


@pytest.mark.parametrize(
    ("collection", "fields"),
    [
        ("frontiers", {"points": 1}),
        ("frontiers", {"sweep": "gamma"}),
        ("backtests", {"first_day": "yesterday"}),
        ("backtests", {"first_day": "2024-02-07", "last_day": "2024-02-05"}),
        ("solves", {"prices_id": None}),
        ("solves", {"forecast_id": "ieee6"}),
    ],
)
def test_a_bad_option_is_named(api, inputs, collection, fields):
    assert refused(api.submit(collection, **inputs | fields), 422)["place"]["setting"] in fields


@pytest.mark.parametrize(
    ("content", "status", "words"),
    [
        (b"", 422, "body is missing"),
        (b'{"case_id": ', 422, "not valid JSON"),
        (b"[]", 422, "JSON object"),
        (b"{}", 422, "case_id is missing"),
        (b'{"case_id": "\xff"}', 400, "UTF-8"),
        (b"[" * 100_000, 400, "cannot be read"),
        (b'{"window": ' + b"9" * 5000 + b"}", 400, "cannot be read"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_a_body_that_is_not_a_request(api, content, status, words):
    refused(api.post("/api/solves", content=content, headers=JSON), status, words)


def test_json_must_be_declared_as_json(api):
    response = api.post("/api/solves", content='{"case_id": "demo"}', headers={"Content-Type": "text/plain"})
    refused(response, 422, "application/json")


@pytest.mark.parametrize(
    "cell", ['"much"', "NaN", "1e999", r'"\u0000"', "[1]", "{}", "9" * 400], ids=lambda cell: cell[:9]
)
def test_a_bad_edit_is_named_by_its_cell(api, cell):
    rows = [{"name": name, "p_max_mw": most, "cost_linear": 1} for name, most in (("A", 9), ("B", "?"))]
    body = json.dumps({"units": rows}).replace('"?"', cell)
    response = api.post("/api/cases/demo/edits", content=body, headers=JSON)
    assert refused(response, 422, "p_max_mw")["place"].items() >= {"row": 2, "column": "p_max_mw"}.items()


def test_a_form_without_files_says_how_to_send_them(api):
    refused(api.post("/api/cases"), 422, "multipart", "files")
    refused(api.post("/api/cases", json={"files": "units.csv"}), 422, "multipart")
    refused(api.post("/api/cases", data={"files": "units.csv"}), 422, "multipart")
    refused(api.post("/api/cases", files={"file": ("units.csv", UNITS_CSV)}), 422, "files")
    refused(
        api.post("/api/cases", content=b"x", headers={"Content-Type": "multipart/form-data"}), 400, "boundary"
    )


@pytest.mark.parametrize(
    "option", [{"stamp": "middle"}, {"timezone": "Mars"}, {"price_column": "\0"}, {"order": "x"}]
)
def test_a_bad_reading_option_is_named(api, option):
    refused(api.upload("prices", {"prices.csv": prices_csv(2)}, **option), 422, *option)


@pytest.mark.parametrize(
    "name",
    [
        b"",
        b"../../up.csv",
        b"C:\\\\bids\\\\p.csv",
        b"a\0b.csv",
        b"\xff\xfe.csv",
        b"n" * 2000,
        b"<img src=x>.csv",
        b".",
    ],
    ids=lambda name: repr(name)[:20],
)
@pytest.mark.parametrize(
    ("collection", "text"), [("cases", UNITS_CSV), ("prices", prices_csv(2))], ids=["case", "prices"]
)
def test_any_file_name_will_do(api, name, collection, text):
    head = b'--b\r\nContent-Disposition: form-data; name="files"; filename="%b"\r\n\r\n' % name
    headers = {"Content-Type": "multipart/form-data; boundary=b"}
    made = ok(
        api.post(f"/api/{collection}", content=head + text.encode() + b"\r\n--b--\r\n", headers=headers)
    )
    assert made["name"].isprintable()
    assert 0 < len(made["name"]) <= 200


@pytest.mark.parametrize(
    "odd_id", ["gone", "%00", "%ED%A0%80", "%0D%0AX-Added:%201", "9" * 3000], ids=lambda text: text[:9]
)
def test_an_unknown_id_is_not_found(api, odd_id):
    for path in (
        "cases/{}",
        "prices/{}",
        "solves/{}",
        "backtests/{}",
        "solves/{}/offers.csv",
        "../static/{}",
    ):
        refused(api.get("/api/" + path.format(odd_id)), 404)
    refused(api.post(f"/api/frontiers/{odd_id}/cancel"), 404)


@pytest.mark.parametrize("name", ["", " ", "two\r\nlines", "n" * 201])
def test_a_bad_name_is_refused(api, inputs, solved, name):
    refused(api.patch(f"/api/cases/{inputs['case_id']}", json={"name": name}), 422, "name")
    refused(api.patch(f"/api/solves/{solved['id']}", json={"name": name}), 422, "name")


@pytest.mark.parametrize(
    ("ending", "name", "value"),
    [
        ("", "wait", "31"),
        ("", "wait", "nan"),
        ("/schedule.csv", "dialect", "martian"),
        ("/schedule.csv", "precision", "1"),
        ("/rounded", "precision_mw", "nan"),
        ("/rounded", "precision_mw", "0"),
        ("/offers.csv", "price_cap", "-9999"),
    ],
)
def test_a_bad_query_is_named(api, solved, ending, name, value):
    refused(api.get(f"/api/solves/{solved['id']}{ending}", params={name: value}), 422, name)


def test_unknown_routes_and_methods_have_the_same_shape(api):
    refused(api.get("/api/nothing"), 404, "openapi.json")
    refused(api.put("/api/solves"), 405, "method")
