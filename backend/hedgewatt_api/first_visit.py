"""Get ready, as the server starts, what the dashboard asks for when it is first opened."""

from hedgewatt_api.context import Context
from hedgewatt_api.schemas.requests import SolveBody
from hedgewatt_jobs.recovery import outage_logged

FIRST_VIEW = {"case_id": "demo", "centre": "forecast", "window": 60, "calibration": "bootstrap"}
FIRST_SOLVES = (FIRST_VIEW | {"risk_weight": 0.1}, FIRST_VIEW | {"risk_weight": 0, "method": "neutral"})


def prepare_first_visit(context: Context) -> None:
    with outage_logged():
        for fields in FIRST_SOLVES:
            context.service.prepare(SolveBody.model_validate(fields).job_request("solve"))
        for catalog in context.service.catalogs.values():
            catalog.all()
    context.plotly.gzipped  # noqa: B018
