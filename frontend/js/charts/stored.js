import { number } from "../core/format.js";
import { ifAsExpected } from "../core/forms.js";
import { linesOver } from "./lines.js";
import { periodAxis, periodHeading, periodLabels } from "./periods.js";
import { axis, rangeAround, unitColour } from "./style.js";

/** @param {Result} result */
export function storesOf({ units }) {
  return units.filter(({ kind }) => kind === "storage");
}

/** What each store holds through the day, under its size. @param {Result} result @returns {Figure | null} */
export function storedFigure(result) {
  const { stored_mwh } = result;
  const stores = storesOf(result);
  if (!stored_mwh || !stores.length) return null;
  const x = periodLabels(result);
  const series = stores.map((store) => ({
    label: store.name,
    y: stored_mwh[store.name],
    tint: unitColour(result.units, store) ?? undefined,
    line: { dash: "solid" },
  }));
  const { traces, legend, table } = linesOver(periodHeading(result), x, series, 1);
  const sizes = stores.map(({ energy_mwh = 0 }) => energy_mwh);
  const across = { type: "line", xref: "paper", x0: 0, x1: 1 };
  const shapes = sizes.map((mwh, index) => ({
    ...across,
    y0: mwh,
    y1: mwh,
    line: { color: legend[index].colour, width: 1, dash: "dot" },
  }));
  return {
    traces,
    table,
    layout: {
      hovermode: "x unified",
      shapes,
      xaxis: periodAxis(x),
      yaxis: axis({ range: rangeAround([0, ...sizes], []), tickformat: ",~f" }),
    },
    fixedRanges: true,
    legend: [...legend, { label: "Full", colour: "currentColor", mark: "dot" }],
    caption: `MWh in each store at the end of each period${ifAsExpected(result)}`,
    summary: series
      .map(
        ({ label, y }) => `${label} peaks at ${number(Math.max(...y))} MWh, and ends at ${number(y.at(-1))}.`,
      )
      .join(" "),
  };
}
