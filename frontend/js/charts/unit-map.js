// Many units at a glance: a row of shades for each.

import { colour } from "../core/theme.js";
import { periodAxis, periodLabels } from "./periods.js";
import { axis, clipped, literal } from "./style.js";

const MAP_ROW_PX = 14;
const MOST_LABELLED_ROWS = 60;

/** A heatmap from -1, the most bought, to 1, the most sold. Its `text` shows on hovering. */
export function shading() {
  return {
    type: "heatmap",
    hovertemplate: "%{text}<extra></extra>",
    colorscale: [
      [0, colour("charge-high")],
      [0.4999, colour("charge-low")],
      [0.5, colour("heat-low")],
      [1, colour("heat-high")],
    ],
    zmin: -1,
    zmax: 1,
    xgap: 1,
    ygap: 1,
    showscale: false,
  };
}

/**
 * @param {Result} result
 * @param {{shade: number, text: string}[][]} cells By unit, then by period. Those of a unit that is off are not used.
 * @param {{high: string, low: string, below?: string | false}} words For the shades 1, 0 and -1.
 */
export function unitMap(result, cells, words) {
  const { units, is_on } = result;
  const x = periodLabels(result);
  const rows = units.map((_, row) => row);
  const labelled = rows.filter((row) => row % Math.ceil(units.length / MOST_LABELLED_ROWS) === 0);
  const longest = Math.min(14, Math.max(...units.map(({ name }) => name.length)));
  const shown = cells.map((own, row) =>
    own.map((cell, period) => (is_on[units[row].name][period] ? cell : { shade: null, text: "off" })),
  );
  const heatmap = {
    ...shading(),
    x,
    y: rows,
    z: shown.map((own) => own.map(({ shade }) => shade)),
    text: shown.map((own, row) =>
      own.map(({ text }, period) => `${literal(units[row].name)}<br>${x[period]}: ${text}`),
    ),
    ygap: units.length > MOST_LABELLED_ROWS ? 0 : 1,
  };
  const ticktext = labelled.map((row) => literal(clipped(units[row].name, longest)));
  const yaxis = axis({
    autorange: "reversed",
    tickvals: labelled,
    ticktext,
    tickfont: { size: 10 },
    showgrid: false,
    zeroline: false,
  });
  /** @type {LegendEntry[]} */
  const legend = [
    { label: words.high, colour: colour("heat-high"), mark: "box" },
    { label: words.low, colour: colour("heat-low"), mark: "box" },
    { label: "Off", colour: colour("off"), mark: "box" },
  ];
  if (words.below) legend.push({ label: words.below, colour: colour("charge-high"), mark: "box" });
  return {
    traces: [heatmap],
    layout: {
      margin: { l: Math.max(48, 14 + 6.5 * longest) },
      plot_bgcolor: colour("off"),
      xaxis: periodAxis(x),
      yaxis,
    },
    legend,
    heightPx: Math.max(236, MAP_ROW_PX * Math.min(units.length, MOST_LABELLED_ROWS) + 34),
  };
}
