import { shownIf } from "../../core/live.js";
import { chartCard } from "../../charts/card.js";
import { forecastFigure } from "../../charts/forecast.js";
import { progressOf } from "../../controls/progress.js";
import { forecastRecord, wantedRecord } from "../../state/answers.js";

export function forecastCard() {
  const card = chartCard({
    id: "forecast",
    title: "The forecast's error lately",
    inputs: () => [forecastRecord.result],
    figure: () => forecastRecord.result && forecastFigure(forecastRecord.result),
    stale: () => forecastRecord.status !== "done",
    footer: progressOf(forecastRecord, "check of the forecast"),
  });
  // A history too short to be forecast on its past days has no record, and a reader may not ask for one.
  return shownIf(
    () => wantedRecord() && !["input", "read_only"].includes(forecastRecord.error?.code ?? ""),
    card,
  );
}
