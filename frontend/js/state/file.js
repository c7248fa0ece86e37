// Which file the result on screen is written as.

import { answersToPrice, formOf } from "../core/forms.js";
import { solve } from "./answers.js";
import { MARKET_RULES } from "./bid.js";
import { declared } from "./declared.js";
import { FIRST_VIEW } from "./fields.js";
import { identifierOptions } from "./identifiers.js";
import { drafts, view } from "./view.js";

/** The layout that holds each form as a plain CSV. @type {Record<string, string>} */
export const PLAIN_LAYOUTS = { schedule: "schedule", curve: "curves", blocks: "blocks" };

/** Of a curve bid, `offers` would only repeat `curves`. @param {string} form */
export function layoutsFor(form) {
  return Object.entries(declared.layouts).filter(
    ([name, { forms }]) => forms.includes(form) && !(name === "offers" && form === "curve"),
  );
}

/** The markets whose files hold a bid of this form. @param {string} form */
export function marketsFor(form) {
  const takers = Object.values(declared.layouts).filter(({ bid_forms }) => bid_forms.includes(form));
  return [...new Set(takers.flatMap(({ market }) => market ?? []))];
}

/** The user's choice, where it can hold the result on screen. */
export function layoutName() {
  const form = formOf(solve.result);
  return layoutsFor(form).find(([name]) => name === view.layout)?.[0] ?? PLAIN_LAYOUTS[form];
}

/** Whether a fixed schedule's file holds prices, and so a floor and a cap. @param {string} name */
export function hasPriceRange(name) {
  return name === "offers" || "price_floor" in declared.layouts[name].settings;
}

/** The options of the file, as the server takes them. Null while one is being typed. @returns {Json | null} */
export function fileOptions(name = layoutName()) {
  const [result, layout] = [solve.result, declared.layouts[name]];
  // Curves and blocks carry the rules that they were solved with.
  const rules = MARKET_RULES.filter(
    (key) => !answersToPrice(result) && (key === "precision_mw" || hasPriceRange(name)),
  );
  if (!result || rules.some((key) => drafts.has(key))) return null;
  return {
    layout: name,
    ...(layout.extension === "csv" && { dialect: view.dialect }),
    ...Object.fromEntries(rules.filter((key) => view[key] !== null).map((key) => [key, view[key]])),
    ...identifierOptions(layout, result),
  };
}

/**
 * The inverse, but for the identifiers. The rules of curves and blocks are settings of their solve. The plain
 * layout is no choice, so that the file stays the bid when the form changes.
 * @param {Json} options
 * @param {string} form
 * @returns {Json}
 */
export function viewOfFile(options, form) {
  const keys = /** @type {const} */ (["dialect", ...(form === "schedule" ? MARKET_RULES : [])]);
  const layout = options.layout === PLAIN_LAYOUTS[form] ? null : (options.layout ?? null);
  return { layout, ...Object.fromEntries(keys.map((key) => [key, options[key] ?? FIRST_VIEW[key]])) };
}

/** The settings that the chosen market needs, where the curves or blocks on screen were made with others. */
export function unmetSettings() {
  const solved = solve.answer?.job.settings;
  if (!solved || !answersToPrice(solve.result)) return [];
  return Object.entries(declared.layouts[layoutName()].settings).filter(([key, value]) =>
    key === "max_steps" ? solved.bid === "curve" && solved[key] > value : solved[key] !== value,
  );
}
