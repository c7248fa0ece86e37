// The ledger's charts.

import { money, number, withUnit } from "../../core/format.js";
import { rowsOf } from "../../core/table.js";
import { colour } from "../../core/theme.js";
import { dispatchFigure } from "../../charts/dispatch.js";
import { linesOver } from "../../charts/lines.js";
import { dayAxis, periodAxis, periodHeading, periodLabels, sum } from "../../charts/periods.js";
import { axis, DISTINCT_COLOURS, seriesColour } from "../../charts/style.js";

const DAY_MS = 86_400_000;

/** @type {[key: keyof LedgerFigures, label: string, token: string][]} */
export const FIGURES = [
  ["profit", "Earned", "series-1"],
  ["expected_profit", "Expected", "series-7"],
  ["promise", "Promise", "risk"],
  ["perfect_foresight", "Perfect foresight", "series-3"],
];

/** A sum is not known from the first unknown value on. @param {(number | null)[]} values */
function runningTotal(values) {
  /** @type {number | null} */
  let total = 0;
  return values.map((value) => (total = total === null || value === null ? null : total + value));
}

/** At least a week, so that the first days' bars do not fill the chart. @param {string[]} dates */
function daysAxis(dates) {
  const first = Date.parse(dates[0]);
  const days = Math.max(7, (Date.parse(dates[dates.length - 1]) - first) / DAY_MS + 1);
  const range = [-0.5, days - 0.5].map((offset) => new Date(first + offset * DAY_MS).toISOString());
  return { ...dayAxis(days), range };
}

/** @param {Ledger} ledger @param {boolean} isTotal @returns {Figure} */
export function ledgerFigure({ days, totals, currency }, isTotal) {
  const settled = days.filter(({ status }) => status === "settled");
  const dates = settled.map(({ date }) => date);
  const series = FIGURES.map(([key, label, token]) => {
    const daily = settled.map((one) => one[key]);
    return { label, y: isTotal ? runningTotal(daily) : daily, tint: colour(token) };
  });
  const { traces, legend, table } = linesOver("Day", dates, series, 2);
  if (!isTotal) {
    const { name, x, y, hovertemplate } = traces[0];
    traces[0] = {
      type: "bar",
      width: 0.65 * DAY_MS,
      name,
      x,
      y,
      hovertemplate,
      marker: { color: series[0].tint, opacity: 0.6 },
    };
    legend[0].mark = "box";
    for (const trace of traces.slice(1)) Object.assign(trace, { mode: "lines+markers", marker: { size: 5 } });
  }
  return {
    traces,
    legend,
    table,
    layout: {
      hovermode: "x unified",
      margin: { b: 38, r: 20 },
      xaxis: daysAxis(dates),
      yaxis: axis(),
    },
    caption: `${withUnit(isTotal ? "Running totals" : "Each settled day", currency)}. Click a day to see its bid.`,
    summary: FIGURES.map(([key, label]) => `${label}: ${money(totals[key] ?? 0, currency)}.`).join(" "),
  };
}

/** @param {Result} result The bid as it was solved. @param {Settlement} settlement @returns {Figure} */
export function clearedFigure(result, { schedule }) {
  const table = () => ({
    columns: [periodHeading(result), ...Object.keys(schedule).map((name) => `${name} (MW)`)],
    rows: rowsOf(periodLabels(result), Object.values(schedule), (mw) => number(mw, 1)),
  });
  return { ...dispatchFigure({ ...result, schedule, bid: undefined }), table };
}

/** @param {Result} result @param {Settlement} settlement @returns {Figure} */
export function outturnFigure(result, { prices }) {
  const [labels, nodes] = [periodLabels(result), Object.keys(prices)];
  const series = nodes.flatMap((node, index) => {
    const tint = seriesColour(index, nodes.length);
    return [
      { label: node, y: prices[node], tint, line: { dash: "solid" } },
      {
        label: `${node}, expected`,
        y: result.expected_prices[node],
        tint,
        line: { dash: "dot", width: 1.5 },
      },
    ];
  });
  const lines = linesOver(periodHeading(result), labels, series, 2);
  const isCrowded = series.length > DISTINCT_COLOURS;
  return {
    ...lines,
    legend: isCrowded ? [] : lines.legend,
    layout: { hovermode: isCrowded ? "closest" : "x unified", xaxis: periodAxis(labels), yaxis: axis() },
    caption: `${withUnit("Per MWh", result.currency)}. Dotted lines are what the bid expected.`,
    summary: series.map(({ label, y }) => `${label} averages ${number(sum(y) / y.length, 2)}.`).join(" "),
  };
}
