import csv
from functools import cache
from pathlib import Path

import pytest

import hedgewatt
from tests.support.shared import shared_path

REFERENCE = Path(__file__).parent / "reference"
ROWS = list(csv.DictReader((REFERENCE / "expected.csv").read_text().splitlines()))
LITERAL_ROWS = [row for row in ROWS if row["computed_by"] == "large LMIs" and row["method"] != "app2"]


@cache
def prices_named(name):
    own = REFERENCE / name
    return hedgewatt.load_prices(own if own.exists() else shared_path(f"reference/{name}"))


def solved(row, method):
    numbers = {name: float(row[name]) for name in ("beta", "gamma1", "gamma2", "risk_weight") if row[name]}
    counts = {name: int(row[name]) for name in ("parts", "segments") if row[name]}
    case = hedgewatt.load_case(row["case"])
    return hedgewatt.solve(case, prices_named(row["prices"]), method=method, **numbers, **counts)


def row_name(row):
    return "-".join(value for value in list(row.values())[1:9] if value)


@pytest.mark.parametrize("row", ROWS, ids=row_name)
def test_objective_matches_the_reference(row):
    result = solved(row, row["method"])
    assert result["objective"] == pytest.approx(float(row["objective"]), rel=1e-5)
    assert result["gap"] <= 1e-6


@pytest.mark.parametrize("row", LITERAL_ROWS, ids=row_name)
def test_the_literal_program_matches_the_reference(row):
    assert solved(row, "sdp")["objective"] == pytest.approx(float(row["objective"]), rel=1e-5)
