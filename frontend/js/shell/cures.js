// The one-click ways out of a notice, or of a refused solve.

import { showFuels } from "../controls/dated.js";
import { pickFiles } from "../controls/files.js";
import { FIRST_VIEW, SETTING_FIELDS, viewOfSettings } from "../state/fields.js";
import { centreInUse, hasDates, whyNoForecast } from "../state/requests.js";
import { update, view } from "../state/view.js";

/** @import {ApiError} from "../core/http.js" */
/** @import {Action} from "../state/remarks.js" */

/** @type {Action} */
const TO_DATA = ["See how it was read", () => update({ tab: "data" })];

/** Cures that are no setting, by the notice's code. @type {Record<string, Action[]>} */
const BY_CODE = {
  stale_history: [["Upload newer prices", () => pickFiles("prices")]],
  driver_missing: [["Upload newer drivers", () => pickFiles("drivers")]],
  not_committable: [TO_DATA],
  looks_like_fraction: [TO_DATA],
  published_fleet: [TO_DATA],
  price_note: [TO_DATA],
  stale_fuel: [["Give a newer price", () => showFuels()]],
  assumed_availability: [["Choose a file of availability", () => pickFiles("availability")]],
};

/** @param {string} key @param {unknown} value */
function inWords(key, value) {
  if (key === "centre") return value === "forecast" ? "a forecast" : "past days";
  if (key === "ambiguity" && value === "wasserstein") return "the Wasserstein measure";
  if (key === "window") return value === null ? "all days" : `${value} ${hasDates() ? "days" : "samples"}`;
  return `${key.replaceAll("_", " ")} ${value}`;
}

/** Only what can be set, and differs from now. @param {Json | null} remedy @returns {Action | null} */
function applying(remedy) {
  const steps = Object.entries(viewOfSettings(Object.entries(remedy ?? {})))
    .filter(([key, value]) => /** @type {Json} */ (view)[key] !== value)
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

/** @param {"availability" | "contracts" | "drivers"} source @returns {Action[]} */
function otherFile(source) {
  /** @type {Action} */
  const without = [`Go on without the ${source}`, () => update({ [source]: null })];
  return [[`Choose a file of ${source}`, () => pickFiles(source)], ...(view[source] ? [without] : [])];
}

/**
 * The setting that was refused can go back to a value that always works.
 * @param {ApiError} error
 * @returns {Action[]}
 */
export function waysOutOf({ place }) {
  const setting = place.setting?.replace(/_id$/, "");
  if (setting === "fuel") return [["Give the fuel prices", () => showFuels(place.fuel)]];
  if (setting === "availability" || setting === "contracts" || setting === "drivers")
    return otherFile(setting);
  if (setting === "centre" && centreInUse() === "forecast") {
    return [["Use past days as they were", () => update({ centre: "history", forecast: null })]];
  }
  if (!Object.hasOwn(SETTING_FIELDS, setting)) return [];
  const key = /** @type {keyof typeof SETTING_FIELDS} */ (setting);
  const label = `Reset the ${key.replaceAll("_", " ")}`;
  return view[key] === FIRST_VIEW[key] ? [] : [[label, () => update({ [key]: FIRST_VIEW[key] })]];
}
