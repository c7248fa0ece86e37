"""The examples in the docs run as they are written, and the docs name every route."""

import csv
import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import fields
from pathlib import Path
from typing import get_args

import pytest

from hedgewatt_api.schemas.answers import RunAnswer
from hedgewatt_jobs.config import Config
from hedgewatt_jobs.lanes import Kind
from hedgewatt_jobs.upload_kinds import KINDS
from tests.support.api import UNITS_CSV, ok, prices_csv
from tests.support.stack import clean_environment

pytestmark = [pytest.mark.service, pytest.mark.parametrize("store", ["sqlite"], indirect=True)]

DOCS = Path(__file__).resolve().parents[2] / "docs"


def example(page, language):
    (text,) = re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)
    return text


@pytest.fixture
def run(site, tmp_path):
    env = {
        "HEDGEWATT_URL": site.server.url,
        "HEDGEWATT_TOKEN": site.tokens["trader"],
        "HEDGEWATT_DATA_DIR": str(tmp_path / "data"),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        **dict.fromkeys(["no_proxy", "NO_PROXY"], "*"),
    }

    def run(*command):
        ended = subprocess.run(
            command, cwd=tmp_path, env=clean_environment(env), capture_output=True, text=True
        )
        assert ended.returncode == 0, ended.stdout + ended.stderr
        return ended.stdout

    return run


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("jq")), reason="needs curl and jq")
def test_the_shell_example_ends_with_a_schedule(run, tmp_path):
    (tmp_path / "units.csv").write_text(UNITS_CSV)
    (tmp_path / "prices.csv").write_text(prices_csv())
    assert json.loads(run("bash", "-eo", "pipefail", "-c", example("http-api.md", "sh")))["status"] == "done"
    rows = list(csv.DictReader((tmp_path / "schedule.csv").read_text().splitlines()))
    assert len(rows) == 2 * 24
    assert rows[0]["start"].endswith("+01:00")


def test_the_python_example_prints_a_frontier(run):
    points = run(sys.executable, "-c", example("http-api.md", "python")).splitlines()
    assert [len(point.split()) for point in points] == [3] * 5


def test_the_users_example_makes_two_tokens(run):
    first, second, _header, *listed = run("bash", "-ec", example("security.md", "sh")).splitlines()
    assert first != second
    assert [line.split()[0] for line in listed] == ["trader", "trader"]


def test_the_error_example_is_a_real_answer(api):
    assert api.submit(case_id="demo", beta=90).json() == json.loads(example("http-api.md", "json"))


def test_the_page_names_every_route_and_every_field_of_a_run(api):
    text, paths = (DOCS / "http-api.md").read_text(), ok(api.get("/openapi.json"))["paths"]
    routes = {f"{method.upper()} {path}" for path, methods in paths.items() for method in methods}
    each = {
        "COLLECTION": [kind.collection for kind in KINDS.values()],
        "RUNS": [f"{kind}s" for kind in get_args(Kind)],
    }
    named = set(re.findall(r"`([A-Z]+ /\S+)`", text))
    for word, names in each.items():
        assert [name for name in names if f"`{name}`" not in text] == []
        named = {route.replace(word, name) for route in named for name in names}
    assert named == routes
    assert not [name for name in RunAnswer.model_fields if f"`{name}`" not in text]


def test_the_manual_names_every_setting_and_metric(api):
    text = (DOCS / "deployment.md").read_text()
    names = [f"HEDGEWATT_{item.name.upper()}" for item in fields(Config)]
    names += re.findall(r"^# TYPE (\w+)", api.get("/metrics").text, re.MULTILINE)
    assert [name for name in names if f"`{name}`" not in text] == []
