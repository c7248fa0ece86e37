// Exchange rates: asked for when an input's currency is not that of the prices, and then open to change.

import { h, labelled } from "../core/dom.js";
import { liveText, rowsFor } from "../core/live.js";
import { numberIn } from "../state/fields.js";
import { chosen } from "../state/library.js";
import { drafts, update, view } from "../state/view.js";
import { answerForm, boundInput } from "./inputs.js";

/** @param {string} currency */
function labelOf(currency) {
  return `1 ${currency} in ${chosen.prices.value?.currency ?? "the prices' currency"}`;
}

/** @param {string} currency @param {string} text Empty takes the rate away. */
function setRate(currency, text) {
  if (text && !(numberIn(text) > 0)) throw new RangeError("Enter a number above 0.");
  const others = Object.entries(view.exchange_rates).filter(([other]) => other !== currency);
  drafts.delete(`exchange_rates:${currency}`);
  update({ exchange_rates: Object.fromEntries(text ? [...others, [currency, numberIn(text)]] : others) });
}

/** @param {string} currency */
export function rateForm(currency) {
  const input = h("input", { type: "number", step: "any", min: 1e-9, required: true });
  return answerForm(labelOf(currency), input, "Use this rate", (text) => setRate(currency, text));
}

/** @param {string} currency */
function rateRow(currency) {
  const binding = {
    key: `exchange_rates:${currency}`,
    value: () => view.exchange_rates[currency] ?? null,
    accept: (/** @type {string} */ text) => setRate(currency, text),
  };
  const { input, problem } = boundInput(binding, {}, () => currency in view.exchange_rates);
  return labelled(
    liveText("span", {}, () => labelOf(currency)),
    input,
    problem,
  );
}

export function rateRows() {
  return rowsFor(() => Object.keys(view.exchange_rates), rateRow);
}
