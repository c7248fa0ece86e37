// A strip of bars for each of a few units, between its limits.

import { short } from "../core/format.js";
import { colour } from "../core/theme.js";
import { availableMw, hasAvailability, periodAxis, periodLabels } from "./periods.js";
import { axis, clipped, literal, unitColour } from "./style.js";

export const MOST_STRIPS = 6;
const STRIP_PX = 70;

/** A store's least output is its fastest charge. @param {ScheduledUnit} unit */
export const leastMw = ({ p_min_mw, charge_max_mw }) => (charge_max_mw ? -charge_max_mw : p_min_mw);

/**
 * @param {Result} result
 * @param {ScheduledUnit[]} units
 * @param {(unit: ScheduledUnit, tint: string) => Json[]} barsOf
 */
export function unitStrips(result, units, barsOf) {
  const x = periodLabels(result);
  const heightPx = Math.max(236, STRIP_PX * units.length + 26);
  const gap = 24 / heightPx;
  const share = (1 + gap) / units.length;
  /** @type {Json} */
  const layout = {
    margin: { t: 20 },
    barmode: "overlay",
    xaxis: periodAxis(x, { anchor: "free", position: 0 }),
    annotations: [],
    shapes: [],
  };
  const traces = units.flatMap((unit, row) => {
    const suffix = row ? row + 1 : "";
    const top = 1 - row * share;
    const tint = unitColour(result.units, unit) ?? colour("series-1");
    layout[`yaxis${suffix}`] = stripAxis(unit, [Math.max(0, top - share + gap), top]);
    layout.annotations.push(stripTitle(unit, top));
    layout.shapes.push(...limitLines(unit, `y${suffix}`));
    const parts = [...barsOf(unit, tint), ...offBars(result, unit), ...availableLine(result, unit)];
    return parts.map((part) => ({ type: "bar", ...part, x, yaxis: `y${suffix}` }));
  });
  /** @type {LegendEntry[]} */
  const legend = [{ label: "Minimum and maximum", colour: colour("text"), mark: "dot" }];
  if (units.some((unit) => hasAvailability(result, unit)))
    legend.push({ label: "Available", colour: colour("text"), mark: "line" });
  if (units.some(({ name }) => result.is_on[name].includes(false)))
    legend.push({ label: "Off", colour: colour("off"), mark: "box" });
  return { traces, layout, legend, heightPx, fixedRanges: true };
}

/** @param {ScheduledUnit} unit @param {string} yref */
function limitLines(unit, yref) {
  const across = {
    type: "line",
    xref: "paper",
    x0: 0,
    x1: 1,
    yref,
    line: { color: colour("text"), width: 1, dash: "dot" },
  };
  return [leastMw(unit), unit.p_max_mw].filter(Boolean).map((mw) => ({ ...across, y0: mw, y1: mw }));
}

/** @param {Result} result @param {ScheduledUnit} unit */
function availableLine(result, unit) {
  if (!hasAvailability(result, unit)) return [];
  const line = { color: colour("text"), width: 1, shape: "hvh" };
  const hovertemplate = "%{x}: %{y:,.1f} MW available";
  return [
    {
      type: "scatter",
      mode: "lines",
      name: literal(unit.name),
      y: availableMw(result, unit),
      line,
      hovertemplate,
    },
  ];
}

/** The ticks are the unit's limits. @param {ScheduledUnit} unit @param {number[]} domain */
function stripAxis(unit, domain) {
  const [least, most] = [leastMw(unit), unit.p_max_mw];
  return axis({
    domain,
    range: [Math.min(0, 1.04 * least), 1.04 * most || 1],
    tickvals: [least, most],
    ticktext: [least > 0.75 * most ? "" : short(least, 4), short(most, 4)],
    showgrid: false,
  });
}

/** @param {ScheduledUnit} unit @param {number} top */
function stripTitle({ name, price_node }, top) {
  const text = literal(`${clipped(name, 30)} · ${clipped(price_node, 18)}`);
  const place = { xref: "paper", yref: "paper", x: 0, y: top, xanchor: "left", yanchor: "bottom" };
  return { text, ...place, showarrow: false, borderpad: 0, font: { color: colour("text") } };
}

/** @param {Result} result @param {ScheduledUnit} unit */
function offBars({ is_on }, { name, p_max_mw }) {
  if (is_on[name].every(Boolean)) return [];
  const y = is_on[name].map((on) => (on ? null : p_max_mw));
  return [{ name: literal(name), y, marker: { color: colour("off") }, hovertemplate: "%{x}: off" }];
}
