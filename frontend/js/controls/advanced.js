import { h, labelled } from "../core/dom.js";
import { liveText, shownIf } from "../core/live.js";
import { methodAdvice, methodName, METHODS, methodTitle } from "../core/methods.js";
import { lookAheadH } from "../state/bid.js";
import { declared } from "../state/declared.js";
import { chosen, hasDates } from "../state/library.js";
import {
  calibrationInUse,
  methodInUse,
  suitsAmbiguity,
  takesParts,
  usesBuiltInForecast,
} from "../state/requests.js";
import { update, view } from "../state/view.js";
import { fieldIf, liveSelect, selectField, typedField, withDefault } from "./inputs.js";

function methodField() {
  const all = [...new Set([...Object.keys(METHODS), ...declared.settings.method.choices.map(String)])];
  const select = liveSelect(
    () => all.filter(suitsAmbiguity).map((method) => [method, methodTitle(method)]),
    methodInUse,
    (method) => update({ method }),
    { name: "method" },
  );
  return labelled("Method", select);
}

function methodHint() {
  const setAside = `${methodName(view.method)} belongs to the paper's moment set, and is set aside. `;
  return (suitsAmbiguity(view.method) ? "" : setAside) + methodAdvice(methodInUse());
}

export function advancedControls() {
  const moments = () => view.ambiguity === "moments";
  const manual = () => calibrationInUse() === "manual";
  const committable = () => Boolean(chosen.case.value?.units.some((unit) => unit.committable));
  const split = () => moments() && (takesParts(view.method) || view.tab === "methods");
  return h(
    "details",
    { class: "step" },
    h("summary", {}, h("h2", {}, "Advanced")),
    methodField(),
    liveText("p", { class: "hint" }, methodHint),
    shownIf(
      moments,
      selectField("Calibration", "calibration", [
        ["bootstrap", "Bootstrap of the fleet's revenue"],
        ["delage-ye", "Delage and Ye (the paper's formula)"],
        ["manual", "Manual γ₁ and γ₂"],
      ]),
    ),
    h(
      "div",
      { class: "fields" },
      fieldIf(manual, "γ₁ (mean)", "gamma1"),
      fieldIf(manual, "γ₂ (spread)", "gamma2"),
      fieldIf(() => !moments(), "Wasserstein radius", "radius", { placeholder: "From δ" }),
      fieldIf(() => calibrationInUse() === "delage-ye", "Assumed samples", "assumed_samples", {
        step: 1,
        placeholder: "As they are",
      }),
      typedField("Parts or areas", "parts", { step: 1, placeholder: "Automatic" }, split),
      fieldIf(() => view.bid === "schedule", "Cost tangents (0: exact)", "segments", { step: 1 }),
      withDefault(fieldIf(hasDates, "Look-ahead (h)", "look_ahead_h"), () =>
        String(lookAheadH(methodInUse())),
      ),
      typedField("Time limit (s)", "time_limit_s"),
      fieldIf(usesBuiltInForecast, "Public holidays of", "holidays", {
        type: "text",
        placeholder: "Such as DE, US-TX",
      }),
      fieldIf(committable, "On/off gap", "commitment_gap"),
    ),
  );
}
