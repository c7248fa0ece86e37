// Each unit's output: a strip for each of a few units, a map of all where there are many.

import { counted, number, short } from "../core/format.js";
import { colour } from "../core/theme.js";
import { availableMw, hasAvailability, periodAxis, periodLabels, sum } from "./periods.js";
import { axis, clipped, literal, unitColour } from "./style.js";

const MOST_STRIPS = 6;
const STRIP_PX = 70;
const MAP_ROW_PX = 14;
const MOST_LABELLED_ROWS = 60;

/** A store's least output is its fastest charge. @param {ScheduledUnit} unit */
const leastMw = ({ p_min_mw, charge_max_mw }) => (charge_max_mw ? -charge_max_mw : p_min_mw);

/** @param {Result} result @param {string | null} only One unit's name, or null for all. @returns {Figure} */
export function unitsFigure(result, only) {
  const picked = result.units.filter(({ name }) => name === only);
  const units = picked.length ? picked : result.units;
  const running = units.filter(({ name }) => result.schedule[name].some((mw) => mw > 0.05));
  return {
    ...(units.length > MOST_STRIPS ? map(result) : strips(result, units)),
    summary: `${running.length} of ${counted(units.length, "unit")} produce during the day.`,
    table: () => ({
      columns: ["Unit", "Node", "Min (MW)", "Max (MW)", "Peak (MW)", "Energy (MWh)", "Hours on"],
      textColumns: 2,
      rows: units.map((unit) => unitRow(result, unit)),
    }),
  };
}

/** @param {Result} result @param {ScheduledUnit} unit */
function unitRow({ schedule, is_on, period_hours }, unit) {
  const { name, price_node, p_max_mw } = unit;
  const figures = [leastMw(unit), p_max_mw, Math.max(...schedule[name]), sum(schedule[name]) * period_hours];
  const hoursOn = is_on[name].filter(Boolean).length * period_hours;
  return [name, price_node, ...figures.map((value) => number(value, 1)), short(hoursOn, 4)];
}

/** @param {Result} result @param {ScheduledUnit[]} units */
function strips(result, units) {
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
    const parts = [...stripBars(result, unit, tint), ...availableLine(result, unit)];
    return parts.map((part) => ({ type: "bar", ...part, x, yaxis: `y${suffix}` }));
  });
  /** @type {LegendEntry[]} */
  const legend = [{ label: "Minimum and maximum", colour: colour("text"), mark: "dot" }];
  if (units.some((unit) => hasAvailability(result, unit)))
    legend.push({ label: "Available", colour: colour("text"), mark: "line" });
  if (units.some(({ name }) => result.is_on[name].includes(false)))
    legend.push({ label: "Off", colour: colour("off"), mark: "box" });
  return { traces, layout, legend, heightPx, fixedRanges: true, caption: "MW, between each unit's limits" };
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

/** @param {Result} result @param {ScheduledUnit} unit @param {string} tint */
function stripBars({ schedule, is_on }, { name, p_max_mw }, tint) {
  const output = {
    name: literal(name),
    y: schedule[name],
    marker: { color: tint },
    hovertemplate: "%{x}: %{y:,.1f} MW",
  };
  if (is_on[name].every(Boolean)) return [output];
  const y = is_on[name].map((on) => (on ? null : p_max_mw));
  return [output, { name: literal(name), y, marker: { color: colour("off") }, hovertemplate: "%{x}: off" }];
}

/** 0 at the unit's minimum, 1 at its maximum, and -1 at its fastest charge. @param {ScheduledUnit} unit @param {number} mw */
function loading({ p_min_mw, p_max_mw, charge_max_mw }, mw) {
  if (charge_max_mw && mw < -0.05) return mw / charge_max_mw;
  return p_max_mw > p_min_mw ? Math.max(0, mw - p_min_mw) / (p_max_mw - p_min_mw) : Number(p_max_mw > 0);
}

/** @param {Result} result */
function map(result) {
  const { units, schedule, is_on } = result;
  const x = periodLabels(result);
  const rows = units.map((_, row) => row);
  const labelled = rows.filter((row) => row % Math.ceil(units.length / MOST_LABELLED_ROWS) === 0);
  const longest = Math.min(14, Math.max(...units.map(({ name }) => name.length)));
  const heatmap = {
    type: "heatmap",
    x,
    y: rows,
    z: units.map((unit) =>
      schedule[unit.name].map((mw, period) => (is_on[unit.name][period] ? loading(unit, mw) : null)),
    ),
    text: units.map((unit) => x.map((label, period) => cellText(result, unit, label, period))),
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
    ygap: units.length > MOST_LABELLED_ROWS ? 0 : 1,
    showscale: false,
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
    { label: "At maximum", colour: colour("heat-high"), mark: "box" },
    { label: "At minimum", colour: colour("heat-low"), mark: "box" },
    { label: "Off", colour: colour("off"), mark: "box" },
  ];
  if (units.some((unit) => unit.charge_max_mw))
    legend.push({ label: "Charging", colour: colour("charge-high"), mark: "box" });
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
    caption: "From each unit's minimum to its maximum. Click a row to see that unit.",
  };
}

/** @param {Result} result @param {ScheduledUnit} unit @param {string} label @param {number} period */
function cellText({ schedule, is_on, available_mw }, unit, label, period) {
  const { name } = unit;
  const most = available_mw?.[name]?.[period] ?? unit.p_max_mw;
  const output = is_on[name][period] ? `${number(schedule[name][period], 1)} MW` : "off";
  return `${literal(name)}<br>${label}: ${output}<br>Limits: ${short(leastMw(unit))} to ${short(most)} MW`;
}
