// The four figures that a decision rests on.

import { h } from "../core/dom.js";
import { amount, gap, number, percent } from "../core/format.js";
import { slot } from "../core/live.js";
import { always } from "../core/watch.js";
import { availableMw, sum } from "../charts/periods.js";
import { worstDays } from "../controls/risk.js";
import { isCurrent, neutral, neutralProfit, solve } from "../state/answers.js";
import { view } from "../state/view.js";

/**
 * @param {string} id
 * @param {string} name
 * @param {string} value
 * @param {string | null | undefined} unit
 * @param {string} meaning
 */
function figure(id, name, value, unit, meaning) {
  const shown = h("dd", { class: "value" }, h("span", { id }, value), unit && h("small", {}, ` ${unit}`));
  return h("div", {}, h("dt", {}, name), shown, h("dd", { class: "hint" }, meaning));
}

/** @param {Result | null} result */
function priceOfSafety(result) {
  const best = neutralProfit();
  if (!result || best === undefined) {
    const isLost = view.run && isCurrent() && neutral.status !== "working";
    const why = neutral.error?.message ?? (isLost && "It is not kept with a saved run");
    const value = why ? "Not known" : amount(null);
    return figure(
      "price-of-safety",
      "Price of safety",
      value,
      null,
      why || "Waiting for the risk-neutral schedule",
    );
  }
  const price = best - result.expected_profit;
  const share =
    best > 0 ? `${percent(price / best, price < best / 100 ? 2 : 1)} of the` : "Given up from the";
  const meaning =
    price < -0.005
      ? "Below zero, as the risk-neutral schedule is not exact"
      : `${share} risk-neutral schedule's ${amount(best)}`;
  const slack = Math.max(result.gap ?? 0, neutral.result?.gap ?? 0);
  const caveat = slack >= 1e-4 ? `; solved to within ${gap(slack)}` : "";
  return figure("price-of-safety", "Price of safety", amount(price), result.currency, meaning + caveat);
}

/** @param {Result | null} result */
function energyMeaning(result) {
  if (!result) return "Sold over the day";
  const boughtMwh =
    -result.period_hours *
    sum(
      Object.values(result.schedule)
        .flat()
        .filter((mw) => mw < 0),
    );
  if (boughtMwh >= 0.5) return `Net of ${number(boughtMwh)} MWh bought to charge`;
  const hours = result.schedule[result.units[0].name].length * result.period_hours;
  const capacityMwh = result.period_hours * sum(result.units.flatMap((unit) => availableMw(result, unit)));
  return `${percent(capacityMwh ? result.energy_mwh / capacityMwh : 0, 0)} of capacity over ${Number(hours.toFixed(2))} hours`;
}

function figures() {
  const result = solve.result;
  const currency = result?.currency;
  const average =
    result && !currency ? "On average, in the prices' own currency" : "On average over the price samples";
  const tail = result
    ? `Mean profit of the ${worstDays(result.beta)}, at worst`
    : "Mean profit of bad days, at worst";
  return h(
    "dl",
    {},
    figure("expected-profit", "Expected profit", amount(result?.expected_profit), currency, average),
    figure("worst-case-cvar", "Worst-case CVaR", amount(result?.worst_case_cvar), currency, tail),
    priceOfSafety(result),
    figure("energy", "Energy", number(result?.energy_mwh), "MWh", energyMeaning(result)),
  );
}

export function headline() {
  const inputs = () => [solve.answer, neutral.answer, neutral.error, view.run && neutral.status];
  const element = slot(inputs, figures, { class: "card headline" });
  always(() => element.classList.toggle("stale", !isCurrent()));
  return element;
}
