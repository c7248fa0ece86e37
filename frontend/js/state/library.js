// The uploads and saved runs that the server holds, and choosing among them.

import { call, pathOf } from "../core/http.js";
import { always } from "../core/watch.js";
import { FIRST_VIEW } from "./fields.js";
import { forgetAnswers } from "./query.js";
import { Resource } from "./resource.js";
import { COLLECTIONS, inputsOfView, SOURCES, usedBy, uses } from "./sources.js";
import { update, view } from "./view.js";

/** @import {Collection, Used} from "./sources.js" */

export const library = /** @type {Record<Collection, Resource<Upload[]>>} */ (
  Object.fromEntries(Object.keys(COLLECTIONS).map((collection) => [collection, new Resource()]))
);

export const savedRuns = /** @type {Resource<NamedRun[]>} */ (new Resource());

export const chosen = {
  case: /** @type {Resource<CaseSummary>} */ (new Resource()),
  prices: /** @type {Resource<PricesSummary>} */ (new Resource()),
};

export function followLibrary() {
  for (const [collection, list] of Object.entries(library)) list.ask(`/api/${collection}`);
  savedRuns.ask("/api/solves?named=true");
  always(() => {
    for (const source of /** @type {const} */ (["case", "prices"])) {
      const id = view[source];
      chosen[source].ask(isGone({ source, id }) ? null : pathOf(SOURCES[source].collection, id));
    }
  });
}

export function lists() {
  return [...Object.values(library), savedRuns];
}

/** For a part that shows names from the lists to depend on. */
export function listContents() {
  return lists().map(({ value }) => value);
}

export function reloadLibrary() {
  return Promise.all(lists().map((list) => list.reload()));
}

/** @param {Collection} collection @param {string | null} id */
export function listed(collection, id) {
  return library[collection].value?.find((item) => item.id === id);
}

/** @param {Used} used */
export function nameOfUpload({ source, id }) {
  return listed(SOURCES[source].collection, id)?.name ?? `deleted ${SOURCES[source].noun}`;
}

/** @param {Used} used */
function isGone({ source, id }) {
  const { collection } = SOURCES[source];
  return Boolean(library[collection].value) && !listed(collection, id);
}

/** What the view names, but the server no longer holds. Nothing ever takes its place unasked. */
export function goneUploads() {
  return usedBy(inputsOfView(view)).filter(isGone);
}

/** A bundled case brings its own prices, but never pushes out the user's. @param {string} id */
export function chooseCase(id) {
  if (id !== view.case) update({ case: id, node: null, unit_nodes: {}, shown_unit: null, parts: null });
  if (listed("cases", id)?.bundled && listed("prices", view.prices)?.bundled) choosePrices(id);
}

/** Choices that belong to the old prices go with them. @param {string} id */
export function choosePrices(id) {
  if (id === view.prices) return;
  const isTable = (/** @type {string} */ of) => listed("prices", of)?.kind === "scenarios";
  if (isTable(id) !== isTable(view.prices)) update({ window: isTable(id) ? null : FIRST_VIEW.window });
  update({ prices: id, forecast: null, node: null, unit_nodes: {}, shown_node: null });
  update({ date: null, timezone: null, period_minutes: null, first_day: null, last_day: null });
}

/** @param {Collection} collection @param {string} id @param {string} name */
export async function renameUpload(collection, id, name) {
  await call("PATCH", pathOf(collection, id), { name });
  await Promise.all([library[collection].reload(), chosen.case.reload(), chosen.prices.reload()]);
}

/** @param {Collection} collection @param {string} id */
export async function deleteUpload(collection, id) {
  await call("DELETE", pathOf(collection, id));
  forgetAnswers();
  if (uses(view.backtest, id)) update({ backtest: null });
  await reloadLibrary();
}

/** @param {string} id @param {string | null} name Null takes the run off the list. */
export async function nameRun(id, name) {
  await call("PATCH", pathOf("solves", id), { name });
  await savedRuns.reload();
}

/** @param {string | null | undefined} id */
export function savedName(id) {
  return savedRuns.value?.find((run) => run.id === id)?.name;
}
