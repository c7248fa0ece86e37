// The cases and prices that the server holds, and choosing among them.

import { call, pathOf } from "../core/http.js";
import { always } from "../core/watch.js";
import { FIRST_VIEW } from "./fields.js";
import { forgetAnswers } from "./query.js";
import { Resource } from "./resource.js";
import { update, view } from "./view.js";

export const library = {
  cases: /** @type {Resource<Upload[]>} */ (new Resource()),
  prices: /** @type {Resource<ListedPrices[]>} */ (new Resource()),
  runs: /** @type {Resource<NamedRun[]>} */ (new Resource()),
};

export const chosen = {
  case: /** @type {Resource<CaseSummary>} */ (new Resource()),
  prices: /** @type {Resource<PricesSummary>} */ (new Resource()),
};

export function followLibrary() {
  library.cases.ask("/api/cases");
  library.prices.ask("/api/prices");
  library.runs.ask("/api/solves?named=true");
  always(() => {
    chosen.case.ask(pathOf("cases", view.case));
    chosen.prices.ask(pathOf("prices", view.prices));
  });
}

export function reloadLibrary() {
  return Promise.all(Object.values(library).map((list) => list.reload()));
}

/** @param {"cases" | "prices"} collection @param {string | null} id */
export function listed(collection, id) {
  return library[collection].value?.find((item) => item.id === id);
}

/** A bundled case brings its own prices, but never pushes out the user's. @param {string} id */
export function chooseCase(id) {
  if (id !== view.case) update({ case: id, node: null, unit_nodes: {}, shown_unit: null, parts: null });
  if (listed("cases", id)?.bundled && listed("prices", view.prices)?.bundled) choosePrices(id);
}

/** Choices that belong to the old prices go with them. @param {string} id */
export function choosePrices(id) {
  if (id === view.prices) return;
  const kindOf = (/** @type {string} */ of) => library.prices.value?.find((item) => item.id === of)?.kind;
  if (kindOf(id) !== kindOf(view.prices))
    update({ window: kindOf(id) === "scenarios" ? null : FIRST_VIEW.window });
  update({ prices: id, forecast: null, node: null, unit_nodes: {}, shown_node: null });
  update({ date: null, timezone: null, period_minutes: null, first_day: null, last_day: null });
}

/** @param {"cases" | "prices"} collection @param {string} id @param {string} name */
export async function renameUpload(collection, id, name) {
  await call("PATCH", pathOf(collection, id), { name });
  await Promise.all([library[collection].reload(), chosen.case.reload(), chosen.prices.reload()]);
}

/** @param {"cases" | "prices"} collection @param {string} id */
export async function deleteUpload(collection, id) {
  await call("DELETE", pathOf(collection, id));
  forgetAnswers();
  if ([view.backtest?.case_id, view.backtest?.prices_id, view.backtest?.forecast_id].includes(id)) {
    update({ backtest: null });
  }
  if (id === view.forecast) update({ forecast: null });
  if (collection === "cases" && id === view.case) chooseCase(FIRST_VIEW.case);
  if (collection === "prices" && id === view.prices) choosePrices(FIRST_VIEW.prices);
  await reloadLibrary();
}

/** @param {string} id @param {string | null} name Null takes the run off the list. */
export async function nameRun(id, name) {
  await call("PATCH", pathOf("solves", id), { name });
  await library.runs.reload();
}
