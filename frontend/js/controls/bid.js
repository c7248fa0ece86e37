// Step three: the form of the bid, and how far it looks ahead.

import { h } from "../core/dom.js";
import { short } from "../core/format.js";
import { FORMS } from "../core/forms.js";
import { liveText, shownIf } from "../core/live.js";
import { fleetHasState, lookAheadH, USUAL_LOOK_AHEAD_H } from "../state/bid.js";
import { declared } from "../state/declared.js";
import { marketsFor } from "../state/file.js";
import { hasDates } from "../state/library.js";
import { methodInUse } from "../state/requests.js";
import { update, view } from "../state/view.js";
import { checkBox, fieldIf, segments } from "./inputs.js";

/** @param {string} title @param {HTMLElement} body */
function folded(title, body) {
  return h("details", { class: "folded" }, h("summary", {}, title), body);
}

function guide() {
  const entries = Object.entries(FORMS).flatMap(([form, { name, what, suits }]) => [
    h("dt", {}, name),
    h("dd", {}, `${what} For ${suits}. Files for ${marketsFor(form).join(", ")}.`),
  ]);
  return folded("Which form, for which market?", h("dl", { class: "hint" }, ...entries));
}

function lookAhead() {
  const hours = () => lookAheadH(methodInUse());
  const sentence = () =>
    hours()
      ? "Weighs what starts, stops and stored energy are worth after midnight. The figures cover the day alone."
      : "The day is planned as if it were the last: units stop and stores empty as suits it.";
  const box = checkBox(
    liveText("span", {}, () => `Look ${short(hours() || USUAL_LOOK_AHEAD_H)} hours ahead`),
    () => hours() > 0,
    (isOn) => update({ look_ahead_h: isOn ? USUAL_LOOK_AHEAD_H : 0 }),
  );
  return shownIf(
    () => hasDates() && (fleetHasState() || hours()),
    h("div", {}, box, liveText("p", { class: "hint" }, sentence)),
  );
}

function limits() {
  const isOnPrice = () => view.bid !== "schedule";
  /** @param {string} label @param {"price_floor" | "price_cap"} key */
  const bound = (label, key) =>
    fieldIf(isOnPrice, label, key, { placeholder: declared.settings[key].default });
  const fields = h(
    "div",
    { class: "fields" },
    fieldIf(() => view.bid === "curve", "Most steps in a curve", "max_steps", { step: 1 }),
    fieldIf(() => view.bid === "blocks", "Most blocks in a group", "max_blocks", { step: 1 }),
    fieldIf(isOnPrice, "Round to (MW)", "precision_mw"),
    bound("Price floor (per MWh)", "price_floor"),
    bound("Price cap (per MWh)", "price_cap"),
  );
  return shownIf(isOnPrice, folded("The market's limits", fields));
}

export function bidControls() {
  const forms = segments(
    "Form of the bid",
    "bid",
    Object.entries(FORMS).map(([form, words]) => [form, words.short]),
  );
  return h(
    "section",
    { class: "step", "aria-label": "Bid" },
    h("div", { class: "step-head" }, h("h2", {}, "Bid"), forms),
    liveText("p", { class: "hint" }, () => FORMS[view.bid].what),
    lookAhead(),
    guide(),
    limits(),
  );
}
