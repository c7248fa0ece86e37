import { amount, counted, day, money, withUnit } from "../core/format.js";
import { bidNoun } from "../core/forms.js";
import { badDayProfit } from "../core/tail.js";
import { colour } from "../core/theme.js";
import { axis, drawn, lineOf } from "./style.js";

const MOST_DOTS = 200;

/**
 * The profit on each sample, from the worst to the best.
 * @param {Result} result
 * @returns {Figure}
 */
export function profitsFigure(result) {
  const { sample_profits, sample_days, expected_profit, worst_case_cvar, currency, centre } = result;
  const origin = centre === "forecast" ? "Forecast error of " : "";
  const samples = sample_profits
    .map((profit, index) => ({
      profit,
      name: sample_days.length ? origin + day(sample_days[index]) : `Sample ${index + 1}`,
    }))
    .sort((one, other) => one.profit - other.profit);
  const count = samples.length;
  /** @param {string} label @param {number} level @param {string} tint @param {Json} [line] */
  const mark = (label, level, tint, line) =>
    lineOf(
      `${label} ${amount(level)}`,
      tint,
      { x: [0.5, count + 0.5], y: [level, level], hoverinfo: "skip" },
      line,
    );
  const { traces, legend } = drawn([
    mark("Expected", expected_profit, colour("series-1")),
    mark("Ordinary bad day", badDayProfit(result, result.beta), colour("text"), { dash: "dot", width: 1.5 }),
    mark("Worst-case CVaR", worst_case_cvar, colour("risk"), { dash: "dash" }),
  ]);
  const profits = {
    type: "scatter",
    mode: count > MOST_DOTS ? "lines" : "markers",
    x: samples.map((_, rank) => rank + 1),
    y: samples.map(({ profit }) => profit),
    text: samples.map(({ name, profit }) => `${name}<br>Profit ${amount(profit)}`),
    hovertemplate: "%{text}<extra></extra>",
    line: { color: colour("muted") },
    marker: { size: 5, color: colour("muted") },
    cliponaxis: false,
  };
  const ends = { tickvals: [1, count], ticktext: ["Worst", "Best"], showgrid: false, zeroline: false };
  return {
    traces: [profits, ...traces],
    layout: {
      hovermode: "x",
      margin: { r: 18 },
      xaxis: axis({ range: [0.5, count + 0.5], ...ends }),
      yaxis: axis(),
    },
    legend: [{ label: "Samples", colour: colour("muted"), mark: "point" }, ...legend],
    caption: `${withUnit(`What this ${bidNoun(result)} earns`, currency)} on each of ${counted(count, "price sample")}`,
    summary: `Profit on the samples runs from ${amount(samples[0].profit)} to ${money(samples[count - 1].profit, currency)}.`,
    table: () => ({
      columns: ["Sample", withUnit("Profit", currency)],
      rows: samples.map(({ name, profit }) => [name, amount(profit)]),
    }),
  };
}
