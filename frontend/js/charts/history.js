import { counted, perMwh } from "../core/format.js";
import { linesOver } from "./lines.js";
import { dayAxis } from "./periods.js";
import { axis, literal } from "./style.js";

/** The mean price of each day or scenario, as it was read. @param {PricesSummary} prices @returns {Figure} */
export function historyFigure({ preview, nodes, kind, currency }) {
  const dated = kind === "history";
  const shown = nodes.filter((node) => Object.hasOwn(preview.series, node));
  const line = { dash: "solid", width: 1.4 };
  const series = shown.map((label) => ({ label, y: preview.series[label], line }));
  const { traces, ...rest } = linesOver(dated ? "Day" : "Scenario", preview.x, series, 2);
  const x = preview.x.map((label) => literal(String(label)));
  const which = shown.length < nodes.length ? `, ${shown.length} of ${counted(nodes.length, "node")}` : "";
  const caption = `Mean price of each ${dated ? "day" : "scenario"}, ${perMwh(currency)}${which}`;
  return {
    ...rest,
    traces: traces.map((trace) => ({ ...trace, x, mode: x.length < 32 ? "lines+markers" : "lines" })),
    layout: {
      hovermode: "x unified",
      margin: { b: 38, r: 20 },
      xaxis: dated ? dayAxis(x.length) : axis({ type: "category", nticks: 8, tickangle: 0, showgrid: false }),
      yaxis: axis(),
    },
    caption,
    summary: `${caption}.`,
  };
}
