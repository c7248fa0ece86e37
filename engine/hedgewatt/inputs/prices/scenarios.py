"""Price samples with no dates."""

from dataclasses import dataclass, field

from hedgewatt.aliases import Floats, Json
from hedgewatt.inputs.prices.report import Report, preview


@dataclass(frozen=True, kw_only=True, eq=False)
class ScenarioTable:
    nodes: tuple[str, ...]
    values: Floats  # [sample, node, period], per MWh, finite
    report: Report = field(default_factory=Report)

    @property
    def currency(self) -> str | None:
        return self.report.currency

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(notice.message for notice in self.report.notices)

    def summary(self) -> Json:
        samples, _, periods = self.values.shape
        return {
            "kind": "scenarios",
            "nodes": list(self.nodes),
            "days": samples,
            "first_day": None,
            "last_day": None,
            "periods": periods,
            "period_minutes": None,
            "timezone": None,
            **self.report.to_json(),
            "preview": preview(list(range(1, samples + 1)), self.nodes, self.values.mean(axis=2)),
        }
