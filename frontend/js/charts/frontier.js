// Profit against risk: along the risk weight, or as the paper draws it, over β with a line for each δ.

import { button } from "../core/dom.js";
import { amount, money, short, withUnit } from "../core/format.js";
import { bidNoun, FORMS } from "../core/forms.js";
import { methodName } from "../core/methods.js";
import { colour } from "../core/theme.js";
import { axis, drawn, lineOf, rangeAround, ringsOf, seriesColour, seriesDash, titled } from "./style.js";

/** @typedef {Pick<Point, "risk_weight"> | Pick<Point, "beta" | "delta">} Sliders */
/** @typedef {Sliders & {bid?: string}} Move What a click on a point sets. */
/** @typedef {{form?: string, points: Point[]}} Line One form's frontier, where several are shown. */

/**
 * @param {Frontier} frontier
 * @param {Line[] | null} forms Null for the frontier alone.
 * @param {Result | null} current
 * @param {(move: Move) => void} go
 * @returns {Figure}
 */
export function frontierFigure(frontier, forms, current, go) {
  const { currency, sweep } = frontier;
  const lines = forms ?? [{ points: frontier.points }];
  const points = lines.flatMap((line) => line.points);
  const range = (/** @type {number[]} */ values) =>
    `${amount(Math.min(...values))} to ${money(Math.max(...values), currency)}`;
  /** @param {Point} point @param {Move} move */
  const row = (point, move) => [
    button(describe(move), () => go(move), { class: "link" }),
    amount(point.expected_profit),
    amount(point.worst_case_cvar),
  ];
  return {
    ...(sweep === "weight" ? alongWeight(frontier, lines, current) : overBeta(frontier, current)),
    summary: `Expected profit ranges from ${range(points.map((point) => point.expected_profit))}, and worst-case CVaR from ${range(points.map((point) => point.worst_case_cvar))}. The table lists the points and can move the sliders.`,
    table: () => ({
      columns: ["Point", withUnit("Expected profit", currency), withUnit("Worst-case CVaR", currency)],
      rows: lines.flatMap((line) => line.points.map((point) => row(point, moveOf(point, sweep, line.form)))),
    }),
  };
}

/** @param {Point} point @param {Frontier["sweep"]} sweep @param {string} [bid] @returns {Move} */
function moveOf({ risk_weight, beta, delta }, sweep, bid) {
  return sweep === "weight" ? { risk_weight, ...(bid && { bid }) } : { beta, delta };
}

/** @param {Move} move */
function describe(move) {
  return "beta" in move
    ? `β ${short(move.beta, 4)}, δ ${short(move.delta, 4)}`
    : `${move.bid ? `${FORMS[move.bid].name}, weight` : "Risk weight"} ${short(move.risk_weight, 4)}`;
}

/** What makes a trace's points clickable. @param {Line} line @param {Frontier["sweep"]} sweep */
function clickable({ points, form }, sweep) {
  return {
    mode: "lines+markers",
    marker: { size: 6 },
    customdata: points.map((point) => moveOf(point, sweep, form)),
    text: points.map(
      (point) =>
        `${describe(moveOf(point, sweep, form))}<br>Expected profit ${amount(point.expected_profit)}<br>Worst-case CVaR ${amount(point.worst_case_cvar)}`,
    ),
    hovertemplate: "%{text}<extra></extra>",
  };
}

/** @param {Frontier} frontier @param {Line[]} lines @param {Result | null} current */
function alongWeight({ currency, method }, lines, current) {
  const curves = lines.map((line) => {
    const index = line.form ? Object.keys(FORMS).indexOf(line.form) : 0;
    const label = line.form ? FORMS[line.form].name : `${methodName(method)}, risk weight 0 to 1`;
    const trace = {
      x: line.points.map((point) => point.worst_case_cvar),
      y: line.points.map((point) => point.expected_profit),
      ...clickable(line, "weight"),
    };
    return lineOf(label, colour(`series-${index + 1}`), trace, { dash: seriesDash(index) });
  });
  const [x, y] = ["x", "y"].map((along) => curves.flatMap(({ trace }) => trace[along]));
  const here = current ? { x: [current.worst_case_cvar], y: [current.expected_profit] } : { x: [], y: [] };
  return {
    ...drawn([...curves, ringsOf(`Your ${bidNoun(current)}`, here)]),
    layout: {
      margin: { l: 62, b: 42 },
      xaxis: axis({
        ...titled(`${withUnit("Worst-case CVaR", currency)}: safer →`),
        range: rangeAround(x, here.x),
      }),
      yaxis: axis({ ...titled(withUnit("Expected profit", currency)), range: rangeAround(y, here.y) }),
    },
    fixedRanges: true,
    caption: lines[0].form
      ? "Each form from risk weight 0 to 1. Up and right is better. Click a point to use it."
      : "What safety costs. Click a point to move the risk weight.",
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
        { ...data, ...clickable({ points: own }, "beta") },
        { dash: seriesDash(index), width: 1.5 },
      );
    });
    return drawn([
      ...lines,
      ringsOf(`Your ${bidNoun(current)}`, { x: [current?.beta], y: [current?.[measure]], ...axes }),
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
