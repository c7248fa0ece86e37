// Everything that makes up a view, with its first value and how to read it from text.

import { declared } from "./declared.js";

/**
 * @template T
 * @typedef {object} Field
 * @property {T} first
 * @property {(text: string) => T} read Throws a RangeError that says what is wanted.
 * @property {Declaration} [declaration]
 * @property {T} [unset] What stands for the server's null.
 */

/** @template T @param {T} first @param {(text: string) => T} read @returns {Field<T>} */
const field = (first, read) => ({ first, read });

/** @template T @param {(text: string) => T} read @returns {Field<T | null>} */
const optional = (read) => field(null, (text) => (text === "" ? null : read(text)));

/** The first choice is the first value. @param {string[]} choices */
const oneOf = (...choices) =>
  field(choices[0], (text) => {
    if (choices.includes(text)) return text;
    throw new RangeError(`Choose one of ${choices.join(", ")}.`);
  });

/** @param {(value: any) => boolean} fits */
const json = (fits) => (/** @type {string} */ text) => {
  const value = JSON.parse(text);
  if (fits(value)) return value;
  throw new RangeError("It is damaged.");
};

/** @param {any} value */
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** NaN unless the text is a finite number. @param {string} text */
export function numberIn(text) {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : NaN;
}

/** Undefined where the text is no value of the setting. @param {Declaration} declaration @param {string} text */
function valueIn({ type, choices, low, high, excludes_ends }, text) {
  if (choices.length) return choices.find((choice) => String(choice) === text);
  if (type === "bool") return [true, false].find((truth) => String(truth) === text);
  if (type === "str") return text;
  // A year that is still being typed is a date too, and must not be sent.
  if (type === "date") return /^[12]\d{3}-\d\d-\d\d$/.test(text) && Date.parse(text) + 1 ? text : undefined;
  if (type === "object") return json((value) => typeof value === "object")(text);
  const [value, least, most] = [numberIn(text), low ?? -Infinity, high ?? Infinity];
  const isWithin = excludes_ends ? least < value && value < most : least <= value && value <= most;
  return isWithin && (type !== "int" || Number.isInteger(value)) ? value : undefined;
}

/**
 * A setting that has a default may not be left empty, unless `mayBeEmpty` says otherwise.
 * @param {Declaration} declaration
 * @returns {Field<any>}
 */
function setting(declaration, first = declaration.default, mayBeEmpty = first === null) {
  /** @param {string} text */
  function read(text) {
    const value = text === "" && mayBeEmpty ? null : valueIn(declaration, text);
    if (value === undefined) throw new RangeError(`Enter ${declaration.wanted}.`);
    return value;
  }
  return { first, read, declaration, unset: declaration.default ?? (mayBeEmpty ? null : first) };
}

/** @param {Record<string, Declaration>} group @returns {any} */
function settingsOf(group) {
  return Object.fromEntries(Object.entries(group).map(([name, declaration]) => [name, setting(declaration)]));
}

const { backtest, settings } = declared;

/**
 * The settings of a solve, under the API's names. One that the engine gains is carried from then on.
 * A first visit opens where all three sliders matter.
 * @type {{[Key in keyof Settings]: Field<Settings[Key]>}}
 */
export const SETTING_FIELDS = {
  ...settingsOf(settings),
  risk_weight: setting(settings.risk_weight, 0.1),
  centre: setting(settings.centre, "forecast"),
  window: setting(settings.window, 60, true),
  calibration: setting(settings.calibration, "bootstrap"),
  gamma1: setting(settings.gamma1, 0.05),
  gamma2: setting(settings.gamma2, 1.2),
  look_ahead_h: setting(settings.look_ahead_h, null),
  price_floor: setting(settings.price_floor, null),
  price_cap: setting(settings.price_cap, null),
};

export const FIELDS = {
  tab: oneOf("schedule", "ledger", "data", "methods", "backtest", "runs"),
  desk: optional(String),
  case: field("demo", String),
  prices: field("demo", String),
  forecast: optional(String),
  drivers: optional(String),
  availability: optional(String),
  contracts: optional(String),
  fuel: field(/** @type {Record<string, number | string>} */ ({}), json(isRecord)),
  ...SETTING_FIELDS,
  // What the charts show
  sweep: optional(oneOf("weight", "beta", "forms").read),
  shown_unit: optional(String),
  shown_period: optional(String),
  shown_group: optional(String),
  shown_node: optional(String),
  shown_position: optional(String),
  cumulative: oneOf("total", "behind"),
  tables: /** @type {Field<string[]>} */ (field([], json(Array.isArray))),
  // The file to submit. With no layout, it is the bid as a plain CSV.
  layout: optional(oneOf(...Object.keys(declared.layouts)).read),
  dialect: /** @type {Field<string>} */ (setting(declared.export.dialect)),
  // The backtest's form, and the request that was last run from it
  first_day: setting(backtest.first_day),
  last_day: setting(backtest.last_day),
  try_weights: setting(backtest.sweep),
  tail_loss: setting(backtest.tail_loss),
  backtest: optional(/** @type {(text: string) => Json} */ (json(isRecord))),
  // The ledger's range of days, the day that is open, and its chart
  ledger_from: setting(backtest.first_day),
  ledger_to: setting(backtest.last_day),
  ledger_day: optional(String),
  ledger_shows: oneOf("daily", "total"),
  // The saved run that is open as it was solved, and the runs to compare
  run: optional(String),
  run_a: optional(String),
  run_b: optional(String),
};

/** @typedef {{[Key in keyof typeof FIELDS]: (typeof FIELDS)[Key]["first"]}} View */

export const FIRST_VIEW = /** @type {View} */ (
  Object.fromEntries(Object.entries(FIELDS).map(([key, { first }]) => [key, first]))
);

/** Settings as the server gives them, in the view's terms. @param {[string, unknown][]} given @returns {Json} */
export function viewOfSettings(given) {
  const fields = /** @type {Record<string, Field<unknown>>} */ (SETTING_FIELDS);
  const known = given.filter(([key]) => Object.hasOwn(fields, key));
  return Object.fromEntries(known.map(([key, value]) => [key, value ?? fields[key].unset]));
}

/** The inverse of a field's `read`. @param {unknown} value */
export function asText(value) {
  if (value === null) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
