// Everything that makes up a view, with its first value and how to read it from text.

/**
 * @template T
 * @typedef {{first: T, read: (text: string) => T}} Field `read` throws a RangeError that says what is wanted.
 */

/** @template T @param {T} first @param {(text: string) => T} read @returns {Field<T>} */
const field = (first, read) => ({ first, read });

/** @template T @param {(text: string) => T} read @param {T | null} [first] @returns {Field<T | null>} */
const optional = (read, first = null) => field(first, (text) => (text === "" ? null : read(text)));

/** @param {string} wanted @param {(value: number) => boolean} fits */
const numeric = (wanted, fits) => (/** @type {string} */ text) => {
  const value = text.trim() === "" ? NaN : Number(text);
  if (Number.isFinite(value) && fits(value)) return value;
  throw new RangeError(`Enter ${wanted}.`);
};

/** @param {number} low @param {number} high */
const between = (low, high) =>
  numeric(
    `a number from ${low} to ${high.toLocaleString("en-US")}`,
    (value) => low <= value && value <= high,
  );

/** @param {number} low @param {number} high */
const whole = (low, high) =>
  numeric(
    `a whole number from ${low} to ${high.toLocaleString("en-US")}`,
    (value) => Number.isInteger(value) && low <= value && value <= high,
  );

const probability = numeric("a number above 0 and below 1", (value) => 0 < value && value < 1);
const anyNumber = numeric("a number", () => true);

/** The first choice is the first value. @param {string[]} choices */
const oneOf = (...choices) =>
  field(choices[0], (text) => {
    if (choices.includes(text)) return text;
    throw new RangeError(`Choose one of ${choices.join(", ")}.`);
  });

/** @param {string} text */
function date(text) {
  if (/^(19|20|21)\d\d-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text))) return text;
  throw new RangeError("Enter a whole date from 1900 to 2199.");
}

/** @param {(value: any) => boolean} fits */
const json = (fits) => (/** @type {string} */ text) => {
  const value = JSON.parse(text);
  if (fits(value)) return value;
  throw new RangeError("It is damaged.");
};

/** @param {any} value */
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** The settings of a solve, under the API's names. A first visit opens where all three sliders matter. */
export const SETTING_FIELDS = {
  method: oneOf("dro", "app1", "app2", "app2-admm", "sdp", "ro", "box", "neutral"),
  beta: field(0.9, probability),
  delta: field(0.2, probability),
  risk_weight: field(0.1, between(0, 1)),
  calibration: oneOf("bootstrap", "delage-ye", "manual"),
  gamma1: field(0.05, between(0, 1e6)),
  gamma2: field(1.2, between(1e-6, 1e6)),
  assumed_samples: optional(whole(2, 1e15)),
  parts: optional(whole(1, 1000)),
  segments: field(0, whole(0, 100)),
  window: optional(whole(2, 100_000), 60),
  like_days: field(false, (text) => oneOf("true", "false").read(text) === "true"),
  centre: oneOf("forecast", "history"),
  date: optional(date),
  timezone: optional(String),
  period_minutes: optional(whole(5, 60)),
  node: optional(String),
  unit_nodes: field(/** @type {Record<string, string>} */ ({}), json(isRecord)),
  time_limit_s: field(600, between(0.001, 86_400)),
  commitment_gap: field(0.001, between(0, 0.5)),
};

export const FIELDS = {
  tab: oneOf("schedule", "data", "methods", "backtest", "runs"),
  case: field("demo", String),
  prices: field("demo", String),
  forecast: optional(String),
  ...SETTING_FIELDS,
  // What the charts show
  sweep: oneOf("weight", "beta"),
  shown_unit: optional(String),
  shown_node: optional(String),
  cumulative: oneOf("total", "behind"),
  tables: /** @type {Field<string[]>} */ (field([], json(Array.isArray))),
  // The file to download
  layout: oneOf("schedule", "hours-across", "offers"),
  dialect: oneOf("standard", "european"),
  precision_mw: field(0.1, between(0.000001, 100)),
  price_floor: field(-500, anyNumber),
  price_cap: field(3000, anyNumber),
  // The backtest's form, and the request that was last run from it
  first_day: optional(date),
  last_day: optional(date),
  try_weights: field(false, (text) => oneOf("true", "false").read(text) === "true"),
  tail_loss: optional(anyNumber),
  backtest: optional(/** @type {(text: string) => Json} */ (json(isRecord))),
  // The saved run that is open as it was solved, and the runs to compare
  run: optional(String),
  run_a: optional(String),
  run_b: optional(String),
};

/** @typedef {{[Key in keyof typeof FIELDS]: (typeof FIELDS)[Key]["first"]}} View */

export const FIRST_VIEW = /** @type {View} */ (
  Object.fromEntries(Object.entries(FIELDS).map(([key, { first }]) => [key, first]))
);

/** The inverse of a field's `read`. @param {unknown} value */
export function asText(value) {
  if (value === null) return "";
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
