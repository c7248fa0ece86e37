// The one-click ways out of a notice, or of a refused solve.

import { pickFiles } from "../controls/files.js";
import { FIRST_VIEW, SETTING_FIELDS } from "../state/fields.js";
import { centreInUse, hasDates, whyNoForecast } from "../state/requests.js";
import { update, view } from "../state/view.js";

/** @import {ApiError} from "../core/http.js" */
/** @import {Action} from "./banner.js" */

/** Cures that are no setting, by the notice's code. @type {Record<string, Action[]>} */
const BY_CODE = {
  stale_history: [["Upload newer prices", () => pickFiles("prices")]],
  one_node: [["Upload other prices", () => pickFiles("prices")]],
};

/** @param {string} key @param {unknown} value */
function inWords(key, value) {
  if (key === "centre") return value === "forecast" ? "a forecast" : "past days";
  if (key === "window") return value === null ? "all days" : `${value} ${hasDates() ? "days" : "samples"}`;
  if (key === "node") return `${value} for every unit`;
  return `${key.replaceAll("_", " ")} ${value}`;
}

/** Only what can be set, and differs from now. @param {Json | null} remedy @returns {Action | null} */
function applying(remedy) {
  const steps = Object.entries(remedy ?? {})
    .filter(([key, value]) => key in SETTING_FIELDS && /** @type {Json} */ (view)[key] !== value)
    .filter(([key]) => key !== "centre" || !whyNoForecast());
  if (!steps.length) return null;
  return [
    `Use ${steps.map(([key, value]) => inWords(key, value)).join(", ")}`,
    () => update(Object.fromEntries(steps)),
  ];
}

/** @param {Notice} notice */
export function curesOf({ code, remedy }) {
  return [...(BY_CODE[code] ?? []), applying(remedy)];
}

/**
 * The setting that was refused can go back to a value that always works.
 * @param {ApiError} error
 * @returns {Action | null}
 */
export function wayOutOf({ place: { setting } }) {
  if (setting === "centre" && centreInUse() === "forecast") {
    return ["Use past days as they were", () => update({ centre: "history", forecast: null })];
  }
  if (!Object.hasOwn(SETTING_FIELDS, setting)) return null;
  const key = /** @type {keyof typeof SETTING_FIELDS} */ (setting);
  const label = `Reset the ${key.replaceAll("_", " ")}`;
  return view[key] === FIRST_VIEW[key] ? null : [label, () => update({ [key]: FIRST_VIEW[key] })];
}
