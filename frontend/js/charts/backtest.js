// What the strategies earned on days that they had not seen.

import { amount, day, money, percent, short, withUnit } from "../core/format.js";
import { FORMS } from "../core/forms.js";
import { methodName } from "../core/methods.js";
import { colour } from "../core/theme.js";
import { linesOver } from "./lines.js";
import { dayAxis } from "./periods.js";
import { axis, drawn, lineOf, ringsOf, titled } from "./style.js";

/** @param {number[]} values */
function runningTotal(values) {
  let total = 0;
  return values.map((value) => (total += value));
}

/** The user's own method and weight as a fixed schedule, beside curves or blocks. @param {Backtest} backtest */
export function fixedTwinOf({ strategies: [own, ...others] }) {
  return others.find(
    ({ method, risk_weight, bid }) =>
      method === own.method && risk_weight === own.risk_weight && bid !== own.bid,
  );
}

/** Under the page's names: the user's own first, and then its fixed twin. @param {Backtest} backtest */
export function strategiesOf(backtest) {
  const [own, ...others] = backtest.strategies;
  const twin = fixedTwinOf(backtest);
  const ordered = twin ? [own, twin, ...others.filter((other) => other !== twin)] : backtest.strategies;
  return ordered.map((strategy) => {
    const { label, method, bid = "schedule" } = strategy;
    const name = label.replace(/^DRO\b/, methodName("dro")).replace(`, ${bid}`, "");
    return { ...strategy, label: twin && method !== "perfect" ? `${FORMS[bid].name}: ${name}` : name };
  });
}

/**
 * @param {Backtest} backtest
 * @param {boolean} behind Take off what perfect foresight earned, which pulls close lines apart.
 * @returns {Figure}
 */
export function cumulativeFigure(backtest, behind) {
  const { dates, currency } = backtest;
  const strategies = strategiesOf(backtest);
  const perfect = strategies.find(({ method }) => behind && method === "perfect")?.daily_profit;
  const series = strategies.map((strategy, index) => ({
    label: strategy.label,
    y: runningTotal(strategy.daily_profit.map((profit, at) => profit - (perfect?.[at] ?? 0))),
    tint: strategy.method === "perfect" ? colour("muted") : undefined,
    line: { width: index ? 1.5 : 2.5 },
  }));
  return {
    ...linesOver("Day", dates, series, 0),
    layout: {
      hovermode: "x unified",
      margin: { b: 38, r: 20 },
      xaxis: dayAxis(dates.length),
      yaxis: axis(),
    },
    caption: withUnit(
      perfect ? "Less what perfect foresight earned" : "Settled at the prices that came",
      currency,
    ),
    summary: series.map(({ label, y }) => `${label} ends at ${money(y.at(-1) ?? 0, currency)}.`).join(" "),
    heightPx: 280,
  };
}

/** @param {Sweep} sweep @param {string | null} currency @returns {Figure} */
export function realisedFigure({ points, recommended_weight, split_day }, currency) {
  /** @param {string} label @param {Realised[]} found @param {string} token @param {string} dash */
  function curve(label, found, token, dash) {
    const trace = {
      mode: "lines+markers",
      marker: { size: 6 },
      x: found.map((point) => point.realised_cvar),
      y: found.map((point) => point.mean_profit),
      customdata: points.map(({ risk_weight }) => ({ risk_weight })),
      text: points.map(({ risk_weight }) => `Risk weight ${short(risk_weight, 4)}`),
      hovertemplate: "%{text}<br>Mean profit %{y:,.0f}<br>Realised CVaR %{x:,.0f}",
    };
    return lineOf(label, colour(token), trace, { dash });
  }
  const pick = points.find((point) => point.risk_weight === recommended_weight);
  const curves = [
    curve(
      "Earlier days",
      points.map((point) => point.earlier),
      "series-1",
      "solid",
    ),
    curve(
      "Later days",
      points.map((point) => point.later),
      "series-2",
      "dash",
    ),
  ];
  if (pick) {
    const halves = [pick.earlier, pick.later];
    const at = { x: halves.map((half) => half.realised_cvar), y: halves.map((half) => half.mean_profit) };
    curves.push(ringsOf("Recommended weight", at));
  }
  return {
    ...drawn(curves),
    layout: {
      margin: { l: 62, b: 42 },
      xaxis: axis(titled(`${withUnit("Realised CVaR", currency)}: safer →`)),
      yaxis: axis(titled(withUnit("Mean daily profit", currency))),
    },
    caption: `Each risk weight, before and from ${day(split_day)}. Click a point to use it.`,
    summary: `Mean profit against realised CVaR for ${points.length} risk weights. The table lists them.`,
    table: () => ({
      columns: [
        "Weight",
        "Kept",
        "Given up a day",
        "Earlier profit",
        "Earlier CVaR",
        "Later profit",
        "Later CVaR",
      ],
      rows: points.map(({ risk_weight, kept, profit_given_up, earlier, later }) => [
        short(risk_weight, 4),
        percent(kept),
        amount(profit_given_up),
        ...[earlier.mean_profit, earlier.realised_cvar, later.mean_profit, later.realised_cvar].map(amount),
      ]),
    }),
    heightPx: 280,
  };
}
