// From the view to the requests that the server gets, and back.

import { declared } from "./declared.js";
import { FIRST_VIEW, SETTING_FIELDS } from "./fields.js";
import { chosen, goneUploads } from "./library.js";
import { unmappedUnits } from "./nodes.js";
import { inputsOfView, viewOfInputs } from "./sources.js";
import { drafts, view } from "./view.js";

/** @import {View} from "./fields.js" */

const FEWEST_DAYS_TO_FORECAST = 21;
const SPLIT_METHODS = ["app1", "app2", "app2-admm", "sdp"];

export function hasDates() {
  return chosen.prices.value?.kind !== "scenarios";
}

/** Why the prices cannot be centred on a forecast, if they cannot. */
export function whyNoForecast() {
  if (!hasDates()) return "A scenario table has no dates. The window counts its last samples.";
  const days = chosen.prices.value?.days ?? Infinity;
  if (view.forecast || days >= FEWEST_DAYS_TO_FORECAST) return null;
  return `The built-in forecast needs ${FEWEST_DAYS_TO_FORECAST} days of prices, so past days are used as they were.`;
}

export function centreInUse() {
  return whyNoForecast() ? "history" : view.centre;
}

/** @param {string} method */
export function takesParts(method) {
  return SPLIT_METHODS.includes(method);
}

/** Whether a setting's field shows text that no request holds. @param {"typing" | "wrong"} [kind] */
export function hasDraft(kind) {
  return [...drafts].some(([key, found]) => key in SETTING_FIELDS && found === (kind ?? found));
}

/** Null until the data is known and every unit has a price. @returns {Json | null} */
export function solveRequest() {
  const [fleet, prices] = [chosen.case.value, chosen.prices.value];
  if (!fleet || !prices || goneUploads().length || unmappedUnits(fleet, prices).length) return null;
  const settings = Object.fromEntries(Object.entries(view).filter(([key]) => key in SETTING_FIELDS));
  const centre = centreInUse();
  return {
    ...inputsOfView(view),
    forecast_id: centre === "forecast" ? view.forecast : null,
    ...settings,
    centre,
    ...(!hasDates() && { date: null, timezone: null, like_days: false }),
    ...(view.calibration !== "manual" && { gamma1: null, gamma2: null }),
    ...(view.calibration !== "delage-ye" && { assumed_samples: null }),
    ...methodSettings(view.method),
  };
}

/** @param {string} method */
export function methodSettings(method) {
  return { method, parts: takesParts(method) ? view.parts : null };
}

/**
 * The risk-neutral schedule ignores every risk setting, so one request serves for all.
 * @param {Json} request
 */
export function neutralRequest(request) {
  const { beta, delta, calibration } = FIRST_VIEW;
  const noRisk = {
    beta,
    delta,
    risk_weight: 0,
    calibration,
    gamma1: null,
    gamma2: null,
    assumed_samples: null,
  };
  return { ...request, ...methodSettings("neutral"), ...noRisk };
}

/**
 * What a sweep varies is pinned, so that moving along the frontier does not ask for it again.
 * @param {Json} request
 */
export function frontierRequest(request) {
  const { beta, delta, risk_weight } = FIRST_VIEW;
  const pinned = view.sweep === "weight" ? { risk_weight } : { beta, delta };
  // The risk-neutral method has no frontier, and ADMM has that of APP2.
  const method = { neutral: "dro", "app2-admm": "app2" }[String(request.method)] ?? request.method;
  const slow = chosen.case.value?.units.some((unit) => unit.committable);
  const points = slow ? { weight: 8, beta: 3 }[view.sweep] : null;
  return { ...request, ...pinned, method, sweep: view.sweep, points };
}

/** @param {Json} request */
export function backtestRequest(request) {
  const { first_day, last_day, tail_loss } = view;
  return { ...request, date: null, first_day, last_day, tail_loss, sweep: view.try_weights };
}

/** The part of a view that asks for this job again. @param {Job<unknown>} job @returns {Partial<View>} */
export function viewOfJob(job) {
  const { forecast_id, settings } = job;
  const { gamma1, gamma2, calibration } = settings;
  return {
    ...Object.fromEntries(Object.entries(declared.settings).map(([key, one]) => [key, settings[key] ?? one.default])),
    ...viewOfInputs(job),
    centre: forecast_id ? "forecast" : settings.centre,
    calibration: calibration ?? (gamma1 === null ? "bootstrap" : "manual"),
    gamma1: gamma1 ?? FIRST_VIEW.gamma1,
    gamma2: gamma2 ?? FIRST_VIEW.gamma2,
  };
}
