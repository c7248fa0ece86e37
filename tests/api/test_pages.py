from pathlib import Path

import plotly.offline
import pytest

from tests.support.api import ok, refused

pytestmark = pytest.mark.service

FRONTEND = Path(__file__).resolve().parents[2] / "frontend"


def test_the_dashboard_is_served_as_it_is_written(api):
    assert api.get("/").content == (FRONTEND / "index.html").read_bytes()
    script = next((FRONTEND / "js").rglob("*.js"))
    response = api.get(f"/static/{script.relative_to(FRONTEND)}")
    assert response.content == script.read_bytes()
    assert response.headers["content-type"].startswith("text/javascript")


def test_nothing_beside_the_dashboard_is_served(api):
    for path in ("%2e%2e/pyproject.toml", "js/..%2f..%2fpyproject.toml", "js"):
        refused(api.get(f"/static/{path}"), 404)


def test_plotly_is_the_packages_own_and_is_compressed(api):
    packed = api.get("/vendor/plotly.min.js", headers={"Accept-Encoding": "gzip"})
    plain = api.get("/vendor/plotly.min.js", headers={"Accept-Encoding": "identity"})
    assert packed.text == plain.text == plotly.offline.get_plotlyjs()
    assert packed.num_bytes_downloaded < plain.num_bytes_downloaded / 2


@pytest.mark.parametrize("path", ["/", "/static/index.html", "/vendor/plotly.min.js"])
def test_an_unchanged_file_is_not_sent_again(api, path):
    again = api.get(path, headers={"If-None-Match": api.head(path).headers["etag"]})
    assert (again.status_code, again.content) == (304, b"")


def test_the_declared_defaults_are_those_that_a_run_gets(api, solved):
    declared = ok(api.get("/api/settings"))["settings"]
    defaults = {name: declared[name]["default"] for name in solved["settings"]}
    assert defaults | {"risk_weight": 0.3} == solved["settings"]
    assert (declared["beta"]["low"], declared["beta"]["high"]) == (0, 1)
