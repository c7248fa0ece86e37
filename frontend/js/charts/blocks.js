// A block bid: how often each group leaves its fall-back, and one group's blocks.

import { amount, counted, number, percent, perMwh, withUnit } from "../core/format.js";
import { colour } from "../core/theme.js";
import { periodAxis, periodLabels, sum, totalOf } from "./periods.js";
import { axis, clipped, literal } from "./style.js";
import { shading } from "./unit-map.js";

const ROW_PX = 13;
const MOST_ROWS = 30;
const MOST_LEVEL_LABELS = 4;

/** @typedef {{name: string, blocks: Block[]}} Group */

/** A group is one unit's, or else the whole fleet's. @param {Result} result @returns {Group[]} */
export function groupsOf({ bid }) {
  return (bid?.groups ?? []).map(({ blocks }) => {
    const names = Object.keys(blocks[0].mw);
    return { name: names.length > 1 ? `All ${names.length} units` : names[0], blocks };
  });
}

/** @param {Result} result @returns {Figure | null} */
export function clearingFigure(result) {
  const groups = groupsOf(result);
  if (groups.length < 2) return null;
  const shares = groups.map(({ blocks }) => blocks.map(({ share }) => share));
  const parts = [
    { label: "Its likeliest block", token: "series-1", y: shares.map((all) => all[1] ?? 0) },
    { label: "Another block", token: "series-5", y: shares.map((all) => sum(all.slice(2))) },
    { label: "Its fall-back", token: "edge", y: shares.map((all) => all[0]) },
  ];
  const x = groups.map((_, index) => index);
  const isCrowded = groups.length > MOST_LEVEL_LABELS;
  const tickvals = x.filter((index) => index % Math.ceil(groups.length / MOST_ROWS) === 0);
  const ticktext = tickvals.map((index) => literal(clipped(groups[index].name, 12)));
  const customdata = groups.map(({ name }) => literal(name));
  return {
    traces: parts.map(({ label, token, y }) => ({
      type: "bar",
      name: label,
      x,
      y,
      customdata,
      marker: { color: colour(token) },
      hovertemplate: `%{customdata}<br>${label}: %{y:.0%} of the samples<extra></extra>`,
    })),
    layout: {
      barmode: "stack",
      margin: { b: isCrowded ? 64 : 26 },
      xaxis: axis({
        range: [-0.5, x.length - 0.5],
        tickvals,
        ticktext,
        tickangle: isCrowded ? -45 : 0,
        tickfont: { size: 10 },
        showgrid: false,
        zeroline: false,
      }),
      yaxis: axis({ range: [0, 1], tickformat: ".0%" }),
    },
    fixedRanges: true,
    legend: parts.map(({ label, token }) => ({ label, colour: colour(token), mark: "box" })),
    heightPx: isCrowded ? 320 : undefined,
    caption: "Share of the price samples. Click a unit to see its blocks.",
    summary: `${shares.filter(([fallBack]) => fallBack < 1).length} of ${counted(groups.length, "unit")} clear a block on some sample.`,
    table: () => ({
      columns: ["Unit", "Blocks", ...parts.map(({ label }) => label)],
      rows: groups.map(({ name, blocks }, index) => [
        name,
        number(blocks.length),
        ...parts.map(({ y }) => percent(y[index], 0)),
      ]),
    }),
  };
}

/** Unless one is picked, the group whose outcome is least certain. @param {Result} result @param {string | null} picked */
function groupShown(result, picked) {
  const likeliest = (/** @type {Group} */ { blocks }) => Math.max(...blocks.map(({ share }) => share));
  const groups = groupsOf(result).sort((one, other) => likeliest(one) - likeliest(other));
  return groups.find(({ name }) => name === picked) ?? groups.at(0);
}

/** Numbered as in the file, where the fall-back is the first. @param {number} index */
const blockName = (index) => (index ? `Block ${index + 1}` : "Fall-back");

/** Each block's day as a row of shades. @param {string[]} x @param {number[][]} outputs */
function profiles(x, outputs) {
  const [least, most] = [Math.min(0, ...outputs.flat()), Math.max(0, ...outputs.flat())];
  const shade = (/** @type {number} */ mw) => (mw ? mw / (mw > 0 ? most : -least) : null);
  const trace = {
    ...shading(),
    x,
    y: outputs.map((_, index) => index),
    z: outputs.map((row) => row.map(shade)),
    text: outputs.map((row, index) =>
      row.map((mw, period) => `${blockName(index)}<br>${x[period]}: ${number(mw, 1)} MW`),
    ),
  };
  /** @type {LegendEntry[]} */
  const legend = [{ label: `Sells ${number(most)} MW`, colour: colour("heat-high"), mark: "box" }];
  if (least) legend.push({ label: `Buys ${number(-least)} MW`, colour: colour("charge-high"), mark: "box" });
  legend.push({ label: "Nothing", colour: colour("off"), mark: "box" });
  return { trace, legend };
}

/** @param {Result} result @param {string | null} picked @returns {Figure | null} */
export function blocksFigure(result, picked) {
  const group = groupShown(result, picked);
  if (!group) return null;
  const { name, blocks } = group;
  const x = periodLabels(result);
  const outputs = blocks.map(({ mw }) => totalOf(x, Object.values(mw)));
  const { trace, legend } = profiles(x, outputs);
  const rows = trace.y;
  const shares = blocks.map(({ share }) => share);
  const bars = {
    type: "bar",
    orientation: "h",
    xaxis: "x2",
    x: shares,
    y: rows,
    text: shares.map((share) => percent(share, 0)),
    textposition: "outside",
    textfont: { size: 10 },
    constraintext: "none",
    cliponaxis: false,
    marker: { color: colour("muted") },
    hoverinfo: "skip",
  };
  const tickvals = rows.filter((row) => row % Math.ceil(rows.length / MOST_ROWS) === 0);
  const backdrop = {
    type: "rect",
    layer: "below",
    x0: -0.5,
    x1: x.length - 0.5,
    y0: -0.5,
    y1: rows.length - 0.5,
  };
  return {
    traces: [trace, bars],
    layout: {
      margin: { l: 60, r: 34 },
      shapes: [{ ...backdrop, fillcolor: colour("off"), line: { width: 0 } }],
      xaxis: periodAxis(x, { domain: [0, 0.83] }),
      xaxis2: axis({
        domain: [0.85, 1],
        range: [0, Math.max(...shares)],
        tickvals: [Math.max(...shares) / 2],
        ticktext: ["Clears"],
        showgrid: false,
        zeroline: false,
      }),
      yaxis: axis({
        range: [rows.length - 0.5, -0.5],
        tickvals,
        ticktext: tickvals.map(blockName),
        tickfont: { size: 10 },
        showgrid: false,
        zeroline: false,
      }),
    },
    legend,
    heightPx: Math.max(236, ROW_PX * Math.min(rows.length, MOST_ROWS) + 34),
    caption: `${name}: the auction takes one row, or the fall-back if none pays`,
    summary: `${name} offers ${counted(blocks.length - 1, "block")}. Its fall-back clears on ${percent(shares[0], 0)} of the samples.`,
    table: () => ({
      columns: [
        "Block",
        "Clears",
        "Net MWh",
        withUnit("Cost", result.currency),
        `Limit (${perMwh(result.currency)})`,
      ],
      rows: blocks.map(({ share, cost, limit_price }, index) => [
        blockName(index),
        percent(share, 0),
        number(sum(outputs[index]) * result.period_hours),
        amount(cost),
        number(limit_price, 2),
      ]),
    }),
  };
}
