// Step two: the three sliders, each with a typed value and a sentence that says what it means.

import { h, newId } from "../core/dom.js";
import { short } from "../core/format.js";
import { liveText, toggleButton } from "../core/live.js";
import { AMBIGUITIES } from "../core/methods.js";
import { watch } from "../core/watch.js";
import { FIRST_VIEW } from "../state/fields.js";
import { hasDates } from "../state/library.js";
import { calibrationInUse } from "../state/requests.js";
import { update, view } from "../state/view.js";
import { segments, setFromText, typedInput } from "./inputs.js";

/** @import {View} from "../state/fields.js" */

const share = (/** @type {number} */ fraction) => `${short(100 * fraction, 5)}%`;

/** How a result's worst case reads in words. @param {number} beta */
export function worstDays(beta) {
  const oneIn = Number(short(1 / (1 - beta)));
  return Number.isInteger(oneIn) ? `worst 1 day in ${oneIn}` : `worst ${share(1 - beta)} of days`;
}

function deltaSentence() {
  if (!calibrationInUse()) return "Not used: the radius is set by hand under Advanced.";
  if (view.ambiguity === "wasserstein")
    return `About ${share(1 - view.delta)} sure that true bad days are no worse than the worst case. Lower is safer.`;
  if (view.calibration === "manual") return "Not used: γ₁ and γ₂ are set by hand under Advanced.";
  if (view.calibration === "delage-ye")
    return `The paper's bound on prices' mean and spread, at ${share(1 - view.delta)} confidence.`;
  return `About ${share(1 - view.delta)} sure to cover your revenue's true mean and spread. Lower is safer.`;
}

function weightSentence() {
  const weight = view.risk_weight;
  if (view.method === "neutral") return "Not used: the risk-neutral method ignores risk.";
  if (weight === 0) return "Only the average day counts: no protection.";
  if (weight === 1) return "Only bad days count, whatever that costs.";
  return `Bad days count for ${share(weight)} of the goal, the average day for ${share(1 - weight)}.`;
}

/**
 * @param {"beta" | "delta" | "risk_weight"} key
 * @param {string} label
 * @param {[min: number, max: number]} range The typed value may lie beyond it.
 * @param {() => string} sentence
 */
function slider(key, label, [min, max], sentence) {
  const meaning = liveText("p", { class: "hint meaning", id: newId() }, sentence);
  const range = h("input", { type: "range", min, max, step: 0.01, id: key, "aria-describedby": meaning.id });
  range.addEventListener("input", () => setFromText(key, range.value));
  const { input, problem } = typedInput(key, { step: 0.01, "aria-label": `${label}, typed` });
  watch(
    () => [view[key]],
    () => {
      range.value = String(view[key]);
      range.setAttribute("aria-valuetext", String(view[key]));
      range.style.setProperty("--filled", String((range.valueAsNumber - min) / (max - min)));
    },
  );
  return h("div", { class: "slider" }, h("label", { for: key }, label), input, range, problem, meaning);
}

/** @param {string} label @param {string} title @param {() => Partial<View>} settings */
function preset(label, title, settings) {
  const inUse = () =>
    Object.entries(settings()).every(([key, value]) => view[/** @type {keyof View} */ (key)] === value);
  return toggleButton(label, inUse, () => update(settings()), { title });
}

function ambiguitySwitch() {
  const label = "Worst case over";
  const sets = segments(
    label,
    "ambiguity",
    Object.entries(AMBIGUITIES).map(([name, words]) => [name, words.short]),
  );
  return h(
    "div",
    { class: "switch" },
    h("div", { class: "step-head" }, h("span", {}, label), sets),
    liveText("p", { class: "hint" }, () => AMBIGUITIES[view.ambiguity].what),
  );
}

export function riskControls() {
  const { ambiguity, beta, delta, risk_weight, centre, window, method } = FIRST_VIEW;
  const balanced = () => ({ beta, delta, method, risk_weight, centre, window: hasDates() ? window : null });
  const paper = () => ({ ambiguity, beta, delta, method, risk_weight: 1, centre: "history", window: null });
  return h(
    "section",
    { class: "step", "aria-label": "Risk" },
    h(
      "div",
      { class: "step-head" },
      h("h2", {}, "Risk"),
      h(
        "div",
        { class: "segments", role: "group", "aria-label": "Presets" },
        preset("Balanced", "Centred on a forecast, with a small risk weight", balanced),
        preset("As in the paper", "The whole history as it was, with risk weight 1", paper),
      ),
    ),
    slider("risk_weight", "Risk weight", [0, 1], weightSentence),
    slider(
      "beta",
      "Tail level β (beta)",
      [0.5, 0.99],
      () => `Risk is the average of your ${worstDays(view.beta)}.`,
    ),
    slider("delta", "Doubt δ (delta)", [0.01, 0.9], deltaSentence),
    ambiguitySwitch(),
  );
}
