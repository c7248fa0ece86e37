// A result's warnings, each with its one-click way out where there is one.

import { bullets, h } from "../core/dom.js";
import { counted } from "../core/format.js";
import { banner } from "../shell/banner.js";
import { SETTING_FIELDS } from "../state/fields.js";
import { listed } from "../state/library.js";
import { hasDates, whyNoForecast } from "../state/requests.js";
import { update, view } from "../state/view.js";

const ABOUT_SLIDERS = ["sliders_dead", "sells_everything"];

/** @import {Action} from "../shell/banner.js" */

/** @param {string} key @param {unknown} value */
function inWords(key, value) {
  if (key === "centre") return value === "forecast" ? "a forecast" : "past days";
  if (key === "window") return value === null ? "all days" : `${value} ${hasDates() ? "days" : "samples"}`;
  return `${key.replaceAll("_", " ")} ${value}`;
}

/** Only what can be set, and differs from now. @param {Json | null} remedy @returns {Action | null} */
function wayOut(remedy) {
  const steps = Object.entries(remedy ?? {})
    .filter(([key, value]) => key in SETTING_FIELDS && /** @type {Json} */ (view)[key] !== value)
    .filter(([key]) => key !== "centre" || !whyNoForecast());
  if (!steps.length) return null;
  return [
    `Use ${steps.map(([key, value]) => inWords(key, value)).join(", ")}`,
    () => update(Object.fromEntries(steps)),
  ];
}

/** That bundled prices are synthetic stands beside the title already. @param {Notice} notice */
function onTheBadge({ code, message }) {
  return code === "price_note" && message.includes("synthetic") && listed("prices", view.prices)?.bundled;
}

/** @param {Notice[]} notices */
export function noticeBanners(notices) {
  const urgent = notices.filter(({ code, remedy }) => remedy || ABOUT_SLIDERS.includes(code));
  const notes = notices
    .filter((notice) => !urgent.includes(notice) && !onTheBadge(notice))
    .map(({ message }) => message);
  const summary = h("summary", { "data-key": "notes" }, `${counted(notes.length, "note")} on this result`);
  return [
    ...urgent.map(({ message, remedy }) => banner("warning", message, [wayOut(remedy)])),
    notes.length > 0 && h("details", { class: "notes", open: true }, summary, bullets(notes)),
  ];
}
