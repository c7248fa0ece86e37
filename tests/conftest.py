import os

import pytest
from hypothesis import HealthCheck, settings

# The matrices are small, and the tests run side by side: more threads only fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """In CI a browser or service test that skips has failed, unless it only lacks third-party data."""
    report = yield
    needs_real_parts = item.get_closest_marker("browser") or item.get_closest_marker("service")
    if (
        os.environ.get("CI")
        and report.skipped
        and needs_real_parts
        and "../shared/" not in str(report.longrepr)
    ):
        report.outcome = "failed"
        report.longrepr = f"A browser or service test may not skip in CI: {report.longrepr}"
    return report
