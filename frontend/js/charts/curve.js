// One period's offer curves: the price that each further MW asks.

import { counted, number, perMwh } from "../core/format.js";
import { colour } from "../core/theme.js";
import { periodLabels, sum } from "./periods.js";
import { axis, DISTINCT_COLOURS, drawn, lineOf, literal, rangeAround, titled, unitColour } from "./style.js";

/** The MW between a curve's first step and its last. @param {Step[]} steps */
export function bandOf(steps) {
  return { low: steps[0].mw, high: steps[steps.length - 1].mw };
}

/** The period in which the auction has most to decide. @param {Step[][][]} curves By unit, then by period. */
function widestPeriod(curves) {
  const widths = curves[0].map((_, period) =>
    sum(curves.map((own) => bandOf(own[period])).map(({ low, high }) => high - low)),
  );
  return widths.indexOf(Math.max(...widths));
}

/** Several units' curves as one. @param {Step[][]} curves @returns {Step[]} */
function together(curves) {
  const prices = [...new Set(curves.flat().map(({ price }) => price))].sort((one, other) => one - other);
  const soldAt = (/** @type {number} */ level) =>
    sum(curves.map((steps) => steps.filter(({ price }) => price <= level).at(-1)?.mw ?? 0));
  return prices.map((price) => ({ price, mw: soldAt(price) }));
}

/**
 * The floor and the cap lie far outside the prices that matter, so the line leaves the chart at both ends.
 * @param {{label: string, steps: Step[], tint: string}} curve
 * @param {number[]} range
 */
function staircase({ label, steps, tint }, [bottom, top]) {
  const points = [...steps, steps[steps.length - 1]];
  const trace = {
    x: points.map(({ mw }) => mw),
    y: [bottom, ...steps.slice(1).map(({ price }) => price), top],
    text: points.map(
      ({ mw, price }) =>
        `${number(mw, 1)} MW ${price === steps[0].price ? "at any price" : `from ${number(price, 2)}`}`,
    ),
    hovertemplate: `${literal(label)}: %{text}<extra></extra>`,
  };
  return lineOf(label, tint, trace, { shape: "vh" });
}

/** What the samples say of the price at the units' nodes. @param {Result} result @param {ScheduledUnit[]} units @param {number} period */
function priceMarks(result, units, period) {
  const nodes = [...new Set(units.map(({ price_node }) => price_node))];
  const at = (/** @type {Series} */ prices) => nodes.map((node) => prices[node][period]);
  const [low, high] = [Math.min(...at(result.lowest_prices)), Math.max(...at(result.highest_prices))];
  const across = { xref: "paper", x0: 0, x1: 1, layer: "below" };
  const line = { color: colour("text"), width: 1, dash: "dot" };
  /** @type {LegendEntry[]} */
  const legend = [
    {
      label: nodes.length > 1 ? "Expected price, by node" : "Expected price",
      colour: line.color,
      mark: "dot",
    },
    { label: "Range of the samples", colour: colour("band"), mark: "box" },
  ];
  const shapes = [
    { type: "rect", ...across, y0: low, y1: high, fillcolor: colour("band"), line: { width: 0 } },
    ...at(result.expected_prices).map((price) => ({ type: "line", ...across, y0: price, y1: price, line })),
  ];
  return { low, high, shapes, legend };
}

/**
 * @param {Result} result
 * @param {string | null} only One unit's name, or null for all.
 * @param {string | null} start A period's label, or null for the one with the widest bands.
 * @returns {Figure | null}
 */
export function curveFigure(result, only, start) {
  const all = result.bid?.curves;
  if (!all) return null;
  const picked = result.units.filter(({ name }) => name === only);
  const units = picked.length ? picked : result.units;
  const labels = periodLabels(result);
  const period =
    start && labels.includes(start)
      ? labels.indexOf(start)
      : widestPeriod(units.map(({ name }) => all[name]));
  const own = units.map((unit) => ({
    label: unit.name,
    steps: all[unit.name][period],
    tint: unitColour(result.units, unit) ?? colour("series-1"),
  }));
  const fleet = () => ({
    ...own[0],
    label: `All ${units.length} units`,
    steps: together(own.map(({ steps }) => steps)),
  });
  const offering = own.filter(({ steps }) => own.length === 1 || steps.some(({ mw }) => mw));
  const curves = units.length > DISTINCT_COLOURS ? [fleet()] : offering;
  const marks = priceMarks(result, units, period);
  const asked = curves.flatMap(({ steps }) => steps.slice(1).map(({ price }) => price));
  const range = rangeAround([marks.low, marks.high, ...asked], []);
  const { traces, legend } = drawn(curves.map((curve) => staircase(curve, range)));
  const when = result.period_starts.length ? labels[period] : `Period ${labels[period]}`;
  return {
    traces,
    legend: [...legend, ...marks.legend],
    layout: {
      margin: { l: 56, b: 42 },
      shapes: marks.shapes,
      xaxis: axis({
        ...titled("MW sold"),
        range: rangeAround([0, ...traces.flatMap(({ x }) => x)], []),
        zeroline: false,
        tickformat: ",~f",
      }),
      yaxis: axis({ ...titled(`Price (${perMwh(result.currency)})`), range, zeroline: false }),
    },
    caption: `${when}: the higher the price, the more is sold`,
    summary: `${when}: ${counted(asked.length, "step")} above the price floor. The table lists them.`,
    table: () => ({
      columns: ["Unit", `From the price (${perMwh(result.currency)})`, "Sells in all (MW)"],
      rows: own.flatMap(({ label, steps }) =>
        steps.map(({ price, mw }) => [label, number(price, 2), number(mw, 1)]),
      ),
    }),
  };
}
