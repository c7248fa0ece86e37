import { h } from "../core/dom.js";
import { liveText, shownIf } from "../core/live.js";
import { methodAdvice, METHODS, methodTitle } from "../core/methods.js";
import { chosen } from "../state/library.js";
import { takesParts, usesBuiltInForecast } from "../state/requests.js";
import { view } from "../state/view.js";
import { selectField, typedField } from "./inputs.js";

/** @import {View} from "../state/fields.js" */

/** @param {() => boolean} applies @param {string} label @param {keyof View} key @param {Json} [attributes] */
function onlyIf(applies, label, key, attributes) {
  return shownIf(applies, typedField(label, key, attributes, applies));
}

export function advancedControls() {
  const manual = () => view.calibration === "manual";
  const committable = () => Boolean(chosen.case.value?.units.some((unit) => unit.committable));
  const split = () => takesParts(view.method) || view.tab === "methods";
  return h(
    "details",
    { class: "step" },
    h("summary", {}, h("h2", {}, "Advanced")),
    selectField(
      "Method",
      "method",
      Object.keys(METHODS).map((method) => [method, methodTitle(method)]),
    ),
    liveText("p", { class: "hint" }, () => methodAdvice(view.method)),
    selectField("Doubt about", "ambiguity", [
      ["moments", "The prices' mean and spread (the paper)"],
      ["wasserstein", "Days near the samples (Wasserstein)"],
    ]),
    selectField("Calibration", "calibration", [
      ["bootstrap", "Bootstrap of the fleet's revenue"],
      ["delage-ye", "Delage and Ye (the paper's formula)"],
      ["manual", "Manual γ₁ and γ₂"],
    ]),
    h(
      "div",
      { class: "fields" },
      onlyIf(manual, "γ₁ (mean)", "gamma1"),
      onlyIf(manual, "γ₂ (spread)", "gamma2"),
      onlyIf(() => view.calibration === "delage-ye", "Assumed samples", "assumed_samples", {
        step: 1,
        placeholder: "As they are",
      }),
      typedField("Parts or areas", "parts", { step: 1, placeholder: "Automatic" }, split),
      typedField("Cost tangents (0: exact)", "segments", { step: 1 }),
      typedField("Time limit (s)", "time_limit_s"),
      onlyIf(usesBuiltInForecast, "Public holidays of", "holidays", {
        type: "text",
        placeholder: "Such as DE, US-TX",
      }),
      onlyIf(committable, "On/off gap", "commitment_gap"),
    ),
  );
}
