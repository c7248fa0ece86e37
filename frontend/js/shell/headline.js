// The figures that a decision rests on: what is expected and what is risked, what caution costs and buys.

import { h } from "../core/dom.js";
import { amount, gap, number, percent, short, signed } from "../core/format.js";
import { answersToPrice, bidNoun } from "../core/forms.js";
import { slot } from "../core/live.js";
import { badDayProfit } from "../core/tail.js";
import { always } from "../core/watch.js";
import { availableMw, sum } from "../charts/periods.js";
import { worstDays } from "../controls/risk.js";
import { frontier, isCurrent, neutral, neutralResult, neutralWorstCase, solve } from "../state/answers.js";
import { view } from "../state/view.js";

/** @typedef {[value: string, unit: string | null | undefined, meaning: string]} Reading */

/**
 * @param {string} id
 * @param {string} name
 * @param {string} value
 * @param {string | null | undefined} unit
 * @param {string} meaning
 */
export function figure(id, name, value, unit, meaning) {
  const shown = h("dd", { class: "value" }, h("span", { id }, value), unit && h("small", {}, ` ${unit}`));
  return h("div", {}, h("dt", {}, name), shown, h("dd", { class: "hint" }, meaning));
}

/** @param {Result} result @returns {Reading} */
function expected({ expected_profit, currency, look_ahead_h }) {
  const basis = currency ? "On average over the price samples" : "On average, in the prices' own currency";
  const meaning = look_ahead_h ? `Mean of this day alone, looking ${short(look_ahead_h)} hours ahead` : basis;
  return [amount(expected_profit), currency, meaning];
}

/** @param {Result} result @returns {Reading} */
function badDay(result) {
  const chance = result.loss_probability;
  const losing =
    chance === undefined
      ? ""
      : chance
        ? `; ${percent(chance, chance < 0.01 ? 1 : 0)} of samples lose`
        : "; no sample loses";
  return [
    amount(badDayProfit(result, result.beta)),
    result.currency,
    `Mean of the ${worstDays(result.beta)}${losing}`,
  ];
}

/** @param {Result} result @returns {Reading} */
function worstCase({ worst_case_cvar, currency }) {
  return [amount(worst_case_cvar), currency, "That bad day at worst, should the samples mislead"];
}

/** @param {(result: Result, best: Result) => Reading} read @returns {(result: Result) => Reading} */
function againstNeutral(read) {
  return (result) => {
    const best = neutralResult();
    if (best) return read(result, best);
    const isLost = view.run && isCurrent() && neutral.status !== "working";
    const why = neutral.error?.message ?? (isLost && "It is not kept with a saved run");
    return why
      ? ["Not known", null, why]
      : [amount(null), null, `Waiting for the risk-neutral ${bidNoun(result)}`];
  };
}

/** @param {Result} result @param {Result} best @returns {Reading} */
function priceOfSafety(result, best) {
  const [most, rival] = [best.expected_profit, `risk-neutral ${bidNoun(result)}`];
  const price = most - result.expected_profit;
  const share =
    most > 0 ? `${percent(price / most, price < most / 100 ? 2 : 1)} of the` : "Given up from the";
  const meaning =
    price < -0.005
      ? `None: the ${rival} expects only ${amount(most)}`
      : `${share} ${rival}'s ${amount(most)}`;
  const slack = Math.max(result.gap ?? 0, best.gap ?? 0);
  return [
    amount(price),
    result.currency,
    meaning + (slack >= 1e-4 ? `; solved to within ${gap(slack)}` : ""),
  ];
}

/** @param {Result} result @param {Result} best @returns {Reading} */
function safetyBought(result, best) {
  const gain = badDayProfit(result, result.beta) - badDayProfit(best, result.beta);
  const worst = neutralWorstCase();
  const atWorst =
    worst === undefined ? "" : `; ${signed(result.worst_case_cvar - worst, amount)} in the worst case`;
  return [signed(gain, amount), result.currency, `On an ordinary bad day${atWorst}`];
}

/** @param {Result} result */
function energyMeaning(result) {
  if (answersToPrice(result)) return "Net sales, on average over the price samples";
  const outputs = Object.values(result.schedule).flat();
  const boughtMwh = -result.period_hours * sum(outputs.filter((mw) => mw < 0));
  if (boughtMwh >= 0.5) return `Net of ${number(boughtMwh)} MWh bought to charge`;
  const hours = result.schedule[result.units[0].name].length * result.period_hours;
  const capacityMwh = result.period_hours * sum(result.units.flatMap((unit) => availableMw(result, unit)));
  return `${percent(capacityMwh ? result.energy_mwh / capacityMwh : 0, 0)} of capacity over ${Number(hours.toFixed(2))} hours`;
}

/** @type {[id: string, name: string, read: (result: Result) => Reading][]} */
const FIGURES = [
  ["expected-profit", "Expected profit", expected],
  ["bad-day", "Ordinary bad day", badDay],
  ["worst-case-cvar", "Worst-case CVaR", worstCase],
  ["price-of-safety", "Price of safety", againstNeutral(priceOfSafety)],
  ["safety-bought", "Safety bought", againstNeutral(safetyBought)],
  ["energy", "Energy", (result) => [number(result.energy_mwh), "MWh", energyMeaning(result)]],
];

/** @type {Reading} */
const NO_READING = [amount(null), null, ""];

function figures() {
  const result = solve.result;
  const all = FIGURES.map(([id, name, read]) => figure(id, name, ...(result ? read(result) : NO_READING)));
  return h("dl", { class: "six" }, ...all);
}

export function headline() {
  const inputs = () => [
    solve.answer,
    neutral.answer,
    neutral.error,
    frontier.answer,
    view.run && neutral.status,
  ];
  const element = slot(inputs, figures, { class: "card headline" });
  always(() => element.classList.toggle("stale", !isCurrent()));
  return element;
}
