"""Figures for Prometheus."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import get_args

from fastapi import APIRouter
from prometheus_client import CONTENT_TYPE_LATEST, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from starlette.responses import Response

from hedgewatt_api.context import AppContext
from hedgewatt_api.routes.downloads import file_of_type
from hedgewatt_jobs.lanes import LANES, Kind
from hedgewatt_jobs.service import Service
from hedgewatt_jobs.store.totals import BUCKETS_S, Backlog, Total

_OPERATORS_CODES = ("internal", "interrupted", "memory", "solver", "time_limit")

router = APIRouter(tags=["health"])


@router.get("/metrics", response_class=Response, responses=file_of_type("text/plain"))
def metrics(context: AppContext) -> Response:
    """Queue depth, solve times and failures, in Prometheus's text format."""
    return Response(generate_latest(_StoreCollector(context.service)), media_type=CONTENT_TYPE_LATEST)


@dataclass(frozen=True)
class _StoreCollector(Collector):
    service: Service

    def collect(self) -> Iterator[Metric]:
        backlogs, totals = self.service.figures()
        queued, running = (
            [each for each in backlogs if each.status == status] for status in ("queued", "running")
        )
        yield _by_lane("jobs_queued", "Jobs that wait.", _figure(queued, "jobs"))
        yield _by_lane("jobs_running", "Jobs that are being computed.", _figure(running, "jobs"))
        yield _by_lane(
            "oldest_queued_job_seconds", "Age of the oldest job that waits.", _figure(queued, "oldest_s")
        )
        yield _by_lane("solver_processes", "Processes that take jobs.", self.service.processes())
        yield _durations([total for total in totals if total.outcome == "done"])
        yield _failures([total for total in totals if total.outcome != "done"])


def _figure(backlogs: list[Backlog], name: str) -> dict[str, float]:
    return {backlog.lane: getattr(backlog, name) for backlog in backlogs}


def _by_lane(name: str, about: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(f"hedgewatt_{name}", about, labels=["lane"])
    for lane in LANES:
        family.add_metric([lane], values.get(lane, 0))
    return family


def _durations(totals: list[Total]) -> Metric:
    family = HistogramMetricFamily(
        "hedgewatt_job_seconds", "From a job's start to its result.", labels=["kind"]
    )
    for kind in get_args(Kind):
        own = [total for total in totals if total.kind == kind]
        counts = accumulate(sum(total.jobs for total in own if total.within_s == end) for end in BUCKETS_S)
        family.add_metric(
            [kind], list(zip(BUCKETS_S, counts, strict=True)), sum(total.seconds for total in own)
        )
    return family


def _failures(totals: list[Total]) -> Metric:
    family = CounterMetricFamily(
        "hedgewatt_job_failures", "Jobs that failed, by error code.", labels=["kind", "code"]
    )
    # A series that starts at zero lets an alert see the first failure.
    counts = Counter({(kind, code): 0 for kind in get_args(Kind) for code in _OPERATORS_CODES})
    for total in totals:
        counts[total.kind, total.outcome] += total.jobs
    for labels, count in counts.items():
        family.add_metric(labels, count)
    return family
