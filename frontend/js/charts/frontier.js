// Profit against risk: along the risk weight, or as the paper draws it, over β with a line for each δ.

import { button } from "../core/dom.js";
import { amount, money, short, withUnit } from "../core/format.js";
import { methodName } from "../core/methods.js";
import { colour } from "../core/theme.js";
import { axis, drawn, lineOf, rangeAround, ringsOf, seriesColour, seriesDash, titled } from "./style.js";

/** @typedef {Pick<Point, "risk_weight"> | Pick<Point, "beta" | "delta">} Move The sliders that a point sets. */

/**
 * @param {Frontier} frontier
 * @param {Result | null} current
 * @param {(move: Move) => void} go
 * @returns {Figure}
 */
export function frontierFigure(frontier, current, go) {
  const { points, currency, sweep } = frontier;
  const range = (/** @type {number[]} */ values) =>
    `${amount(Math.min(...values))} to ${money(Math.max(...values), currency)}`;
  return {
    ...(sweep === "weight" ? alongWeight(frontier, current) : overBeta(frontier, current)),
    summary: `Expected profit ranges from ${range(points.map((point) => point.expected_profit))}, and worst-case CVaR from ${range(points.map((point) => point.worst_case_cvar))}. The table lists the points and can move the sliders.`,
    table: () => ({
      columns: ["Point", withUnit("Expected profit", currency), withUnit("Worst-case CVaR", currency)],
      rows: points.map((point) => [
        button(describe(moveOf(point, sweep)), () => go(moveOf(point, sweep)), { class: "link" }),
        amount(point.expected_profit),
        amount(point.worst_case_cvar),
      ]),
    }),
  };
}

/** @param {Point} point @param {Frontier["sweep"]} sweep @returns {Move} */
function moveOf({ risk_weight, beta, delta }, sweep) {
  return sweep === "weight" ? { risk_weight } : { beta, delta };
}

/** @param {Move} move */
function describe(move) {
  return "beta" in move
    ? `β ${short(move.beta, 4)}, δ ${short(move.delta, 4)}`
    : `Risk weight ${short(move.risk_weight, 4)}`;
}

/** What makes a trace's points clickable. @param {Point[]} points @param {Frontier["sweep"]} sweep */
function clickable(points, sweep) {
  return {
    mode: "lines+markers",
    marker: { size: 6 },
    customdata: points.map((point) => moveOf(point, sweep)),
    text: points.map(
      (point) =>
        `${describe(moveOf(point, sweep))}<br>Expected profit ${amount(point.expected_profit)}<br>Worst-case CVaR ${amount(point.worst_case_cvar)}`,
    ),
    hovertemplate: "%{text}<extra></extra>",
  };
}

/** @param {Frontier} frontier @param {Result | null} current */
function alongWeight({ points, currency, method }, current) {
  const x = points.map((point) => point.worst_case_cvar);
  const y = points.map((point) => point.expected_profit);
  const here = current ? { x: [current.worst_case_cvar], y: [current.expected_profit] } : { x: [], y: [] };
  const curve = lineOf(`${methodName(method)}, risk weight 0 to 1`, colour("series-1"), {
    x,
    y,
    ...clickable(points, "weight"),
  });
  return {
    ...drawn([curve, ringsOf("Your schedule", here)]),
    layout: {
      margin: { l: 62, b: 42 },
      xaxis: axis({
        ...titled(`${withUnit("Worst-case CVaR", currency)}: safer →`),
        range: rangeAround(x, here.x),
      }),
      yaxis: axis({ ...titled(withUnit("Expected profit", currency)), range: rangeAround(y, here.y) }),
    },
    fixedRanges: true,
    caption: "What safety costs. Click a point to move the risk weight.",
  };
}

/** @param {Frontier} frontier @param {Result | null} current */
function overBeta({ points, currency }, current) {
  const deltas = [...new Set(points.map((point) => point.delta))];
  /** @param {"expected_profit" | "worst_case_cvar"} measure @param {Json} axes */
  function panel(measure, axes) {
    const lines = deltas.map((delta, index) => {
      const own = points.filter((point) => point.delta === delta);
      const data = { x: own.map((point) => point.beta), y: own.map((point) => point[measure]), ...axes };
      const tint = seriesColour(index, deltas.length);
      return lineOf(
        `δ ${short(delta, 4)}`,
        tint,
        { ...data, ...clickable(own, "beta") },
        { dash: seriesDash(index), width: 1.5 },
      );
    });
    return drawn([
      ...lines,
      ringsOf("Your schedule", { x: [current?.beta], y: [current?.[measure]], ...axes }),
    ]);
  }
  const [profit, risk] = [
    panel("expected_profit", {}),
    panel("worst_case_cvar", { xaxis: "x2", yaxis: "y2" }),
  ];
  return {
    traces: [...profit.traces, ...risk.traces],
    legend: profit.legend,
    layout: {
      margin: { l: 52, r: 46, b: 42 },
      xaxis: axis({ ...titled("Expected profit, by β"), domain: [0, 0.47] }),
      xaxis2: axis({ ...titled("Worst case, by β"), domain: [0.53, 1], anchor: "y2" }),
      yaxis: axis(),
      yaxis2: axis({ anchor: "x2", side: "right" }),
    },
    caption: `${withUnit("Profit", currency)} at this risk weight. Click a point to move β and δ.`,
  };
}
