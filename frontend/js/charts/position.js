// What the spot price can still touch: output, less what is sold forward.

import { number } from "../core/format.js";
import { ifAsExpected } from "../core/forms.js";
import { rowsOf } from "../core/table.js";
import { colour } from "../core/theme.js";
import { periodAxis, periodHeading, periodLabels, totalOf } from "./periods.js";
import { axis, drawn, lineOf, rangeAround } from "./style.js";

/**
 * @param {Result} result
 * @param {string | null} wanted One node, or else all of them together.
 * @returns {Figure | null}
 */
export function positionFigure(result, wanted) {
  const { contracts, net_position_mw } = result;
  if (!contracts?.length || !net_position_mw) return null;
  const x = periodLabels(result);
  const node = wanted !== null && Object.hasOwn(net_position_mw, wanted) ? wanted : null;
  const isHere = (/** @type {{price_node: string}} */ { price_node }) => (node ?? price_node) === price_node;
  const net = totalOf(x, node ? [net_position_mw[node]] : Object.values(net_position_mw));
  const sold = totalOf(
    x,
    contracts.filter(isHere).map(({ mw }) => mw),
  );
  const output = net.map((mw, period) => mw + sold[period]);
  const hovertemplate = "%{y:,.1f} MW";
  const { traces, legend } = drawn([
    lineOf("Output", colour("text"), { x, y: output, hovertemplate }, { shape: "hvh", width: 1.5 }),
    lineOf("Sold forward", colour("risk"), { x, y: sold, hovertemplate }, { shape: "hvh", dash: "dash" }),
  ]);
  const bars = {
    type: "bar",
    name: "Net position",
    x,
    y: net,
    marker: { color: colour("series-5") },
    hovertemplate,
  };
  return {
    traces: [bars, ...traces],
    layout: {
      hovermode: "x unified",
      xaxis: periodAxis(x),
      yaxis: axis({ range: rangeAround([0, ...sold, ...output, ...net], []), tickformat: ",~f" }),
    },
    fixedRanges: true,
    legend: [{ label: bars.name, colour: bars.marker.color, mark: "box" }, ...legend],
    caption: `Output less contracts, MW${ifAsExpected(result)}. Above zero a low price hurts you; below it, a high one.`,
    summary: `The net position runs from ${number(Math.min(...net))} to ${number(Math.max(...net))} MW.`,
    table: () => ({
      columns: [periodHeading(result), "Output (MW)", "Sold forward (MW)", "Net position (MW)"],
      rows: rowsOf(x, [output, sold, net], (mw) => number(mw, 1)),
    }),
  };
}
