import { number, perMwh } from "../core/format.js";
import { bidNoun } from "../core/forms.js";
import { rowsOf } from "../core/table.js";
import { colour } from "../core/theme.js";
import { periodAxis, periodHeading, periodLabels } from "./periods.js";
import { axis, drawn, lineOf, rangeAround } from "./style.js";

/** The nodes that a schedule sells at, in the order of its units. @param {Result} result */
export function nodesOf({ units, contracts = [] }) {
  return [...new Set([...units, ...contracts].map(({ price_node }) => price_node))];
}

/**
 * One node's band, centre and worst-case day.
 * @param {Result} result
 * @param {string | null} wanted
 * @returns {Figure}
 */
export function pricesFigure(result, wanted) {
  const node = nodesOf(result).find((name) => name === wanted) ?? nodesOf(result)[0];
  const x = periodLabels(result);
  const [low, high] = [result.lowest_prices[node], result.highest_prices[node]];
  const [expected, worst] = [result.expected_prices[node], result.worst_case_prices[node]];
  const centre = result.centre === "forecast" ? "Expected (forecast)" : "Mean";
  const hovertemplate = "%{y:,.2f}";
  const edge = {
    type: "scatter",
    mode: "lines",
    x,
    line: { width: 0, color: colour("band") },
    hovertemplate,
  };
  const { traces, legend } = drawn([
    lineOf(centre, colour("series-1"), { x, y: expected, hovertemplate }),
    lineOf(
      `Worst case for this ${bidNoun(result)}`,
      colour("risk"),
      { x, y: worst, hovertemplate },
      { dash: "dash" },
    ),
  ]);
  const span = (/** @type {number[]} */ prices) =>
    `${number(Math.min(...prices), 2)} to ${number(Math.max(...prices), 2)}`;
  return {
    traces: [
      { ...edge, name: "Lowest", y: low },
      { ...edge, name: "Highest", y: high, fill: "tonexty", fillcolor: colour("band") },
      ...traces,
    ],
    layout: {
      hovermode: "x unified",
      xaxis: periodAxis(x),
      yaxis: axis({ range: rangeAround([...low, ...high], worst) }),
    },
    fixedRanges: true,
    legend: [{ label: "Range of the samples", colour: colour("band"), mark: "box" }, ...legend],
    caption: `${node}, ${perMwh(result.currency)}`,
    summary: `At ${node}, expected prices run from ${span(expected)}, and those of the worst-case day from ${span(worst)}.`,
    table: () => ({
      columns: [periodHeading(result), "Lowest", centre, "Highest", "Worst case"],
      rows: rowsOf(x, [low, expected, high, worst], (price) => number(price, 2)),
    }),
  };
}
