// A backtest's strategies side by side, and how sure their differences are.

import { h } from "../core/dom.js";
import {
  amount,
  counted,
  day,
  dotted,
  money,
  number,
  percent,
  short,
  signed,
  withUnit,
} from "../core/format.js";
import { FORMS } from "../core/forms.js";
import { tableOf } from "../core/table.js";
import { fixedTwinOf, strategiesOf } from "../charts/backtest.js";

/** @param {number[] | null | undefined} interval @param {(value: number) => string} format */
function inRange(interval, format) {
  return interval ? interval.map((end) => format(end)).join(" to ") : "too few days";
}

/** A figure that the days do not bear out is grey. @param {string} value @param {string} range @param {unknown} isSure */
function estimated(value, range, isSure) {
  return h("span", { class: !isSure && "hint" }, value, h("span", { class: "hint" }, ` (${range})`));
}

/** @param {Strategy} strategy */
function promise({ promise_ratio, promise_interval }) {
  const ratio = (/** @type {number} */ value) => number(value, 2);
  if (promise_ratio == null) return number(null);
  return estimated(ratio(promise_ratio), inRange(promise_interval, ratio), promise_interval);
}

/** @param {number} value */
const change = (value) => signed(value, amount);

/** @param {number[] | null} interval */
const excludesZero = (interval) => interval !== null && interval[0] * interval[1] > 0;

/** @param {Estimate} difference */
function lead({ estimate, interval }) {
  return estimated(change(estimate), inRange(interval, change), excludesZero(interval));
}

/** What bidding on the price was worth. @param {Backtest} backtest */
function verdict(backtest) {
  const gain = fixedTwinOf(backtest)?.difference?.mean_profit;
  if (!gain || !backtest.bid) return null;
  const sum = `${money(Math.abs(gain.estimate), backtest.currency)} a day ${gain.estimate < 0 ? "less" : "more"}`;
  const range = gain.interval
    ? `95% interval: ${inRange(gain.interval, change)}`
    : "too few days for an interval";
  const doubt = excludesZero(gain.interval) ? "" : " That may be luck.";
  return h("p", {}, `${FORMS[backtest.bid].name} earned ${sum} than the fixed schedule (${range}).${doubt}`);
}

/** @param {Backtest} backtest @param {boolean} isSynthetic */
export function strategiesTable(backtest, isSynthetic) {
  const { currency, days, first_day, last_day, look_ahead_h } = backtest;
  const columns = [
    "Strategy",
    withUnit("Mean daily profit", currency),
    "Share of perfect",
    "Realised CVaR",
    "Worst day",
    "Drawdown",
    "Promise broken",
    "Promise ratio",
  ];
  const rows = strategiesOf(backtest).map((row) => [
    row.label,
    amount(row.mean_profit),
    percent(row.kept),
    amount(row.realised_cvar),
    amount(row.worst_day),
    amount(row.drawdown),
    percent(row.breach_rate),
    promise(row),
  ]);
  const caption = dotted(
    counted(days, "day"),
    `${day(first_day)} to ${day(last_day)}`,
    look_ahead_h ? `looking ${short(look_ahead_h)} hours ahead` : null,
    isSynthetic && "synthetic prices",
  );
  const meaning =
    "Realised CVaR is the mean profit of the worst days. The promise is the worst-case CVaR, and is broken on a day that earns less. A promise ratio of 1 means that bad days were just as bad as promised: below 1 they were worse, and far above 1 the promise is too gloomy to be of use. Brackets hold 95% intervals.";
  return [
    h("p", { class: "caption" }, caption),
    verdict(backtest),
    tableOf("Strategies compared", { columns, rows }),
    h("p", { class: "hint" }, meaning),
  ];
}

/** @param {Backtest} backtest */
export function differencesTable(backtest) {
  const [own, ...others] = strategiesOf(backtest);
  const columns = [
    "Against",
    withUnit("Mean daily profit", backtest.currency),
    withUnit("Realised CVaR", backtest.currency),
  ];
  const rows = others.flatMap(({ label, difference }) =>
    difference ? [[label, lead(difference.mean_profit), lead(difference.realised_cvar)]] : [],
  );
  return [
    h("p", { class: "caption" }, `${own.label}, less each of the others. Above zero, yours did better.`),
    tableOf("Differences between strategies", { columns, rows }),
    h("p", { class: "hint" }, "Brackets hold 95% intervals. A grey difference may be luck."),
  ];
}
