import { number } from "../core/format.js";
import { ifAsExpected } from "../core/forms.js";
import { linesOver } from "./lines.js";
import { periodAxis, periodHeading, periodLabels, totalOutput } from "./periods.js";
import { axis } from "./style.js";

/**
 * The total output of several schedules. Those on other periods than the first are named and left out.
 * @param {{label: string, result: Result, tint?: string}[]} schedules
 * @returns {Figure | null}
 */
export function totalsFigure(schedules) {
  if (!schedules.length) return null;
  const x = periodLabels(schedules[0].result);
  const fits = (/** @type {{result: Result}} */ { result }) => String(periodLabels(result)) === String(x);
  const series = schedules
    .filter(fits)
    .map(({ label, result, tint }) => ({ label, tint, y: totalOutput(result), line: { width: 1.6 } }));
  const apart = schedules
    .filter((schedule) => !fits(schedule))
    .map(({ label }) => `. ${label} has other periods and is not drawn`);
  return {
    ...linesOver(periodHeading(schedules[0].result), x, series, 1),
    layout: {
      hovermode: "x unified",
      xaxis: periodAxis(x),
      yaxis: axis({ tickformat: ",~f", rangemode: "tozero" }),
    },
    caption: `Total output, MW${schedules.map(({ result }) => ifAsExpected(result)).find(Boolean) ?? ""}${apart.join("")}`,
    summary: series.map(({ label, y }) => `${label} peaks at ${number(Math.max(...y))} MW.`).join(" "),
    heightPx: 280,
  };
}
