import datetime as dt

import numpy as np
import pytest

from tests.support.chromium import HOW_TO_GET_IT, chromium_path, running_chromium
from tests.support.dashboard import opened_dashboard
from tests.support.stack import running_server


# The page shows all that the store holds, so a shared one would make a file depend on those run before it.
@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("dashboard")) as running:
        yield running


# Playwright keeps an event loop running, which must not outlive these tests.
@pytest.fixture(scope="module")
def chromium():
    if not chromium_path():
        pytest.skip(HOW_TO_GET_IT)
    with running_chromium() as browser:
        yield browser


@pytest.fixture
def dashboard(chromium, server):
    """A fresh window. A test that provokes a console error must take it off the list."""
    with opened_dashboard(chromium, server.url) as opened:
        yield opened
        assert opened.errors == []


@pytest.fixture
def write(tmp_path):
    def to_file(name, lines):
        path = tmp_path / name
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    return to_file


@pytest.fixture
def units_file(write):
    def with_units(name, units, nodes):
        sizes = ["0,300,16.8,0.02,100,100", "0,200,26,0.05,100,100", "0,100,36,0.1,100,100"]
        header = (
            "name,price_node,p_min_mw,p_max_mw,cost_linear,cost_quadratic,ramp_up_mw_per_h,ramp_down_mw_per_h"
        )
        return write(name, [header, *map(",".join, zip(units, nodes, sizes, strict=True))])

    return with_units


@pytest.fixture
def export_file(write):
    """Synthetic prices laid out as a market's portal would: long, by hour ending, with American dates."""

    def with_prices(name, nodes, days=50, first=dt.date(2024, 5, 1), seed=0):
        random = np.random.default_rng(seed)
        lines = ["Delivery Date,Hour Ending,Settlement Point,Price (USD/MWh)"]
        for index in range(days):
            day, level = first + dt.timedelta(days=index), random.normal(38, 6)
            for hour in range(1, 25):
                shape = level + 14 * np.sin((hour - 9) * np.pi / 12)
                lines += [
                    f"{day:%m/%d/%Y},{hour:02}:00,{node},{shape + random.normal(0, 3):.2f}" for node in nodes
                ]
        return write(name, lines)

    return with_prices
