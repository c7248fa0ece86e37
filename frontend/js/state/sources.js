// The uploads that a solve can be made from. A view holds each under its key, and a request under `${key}_id`.

/** @typedef {keyof typeof SOURCES} Source */
/** @typedef {keyof typeof COLLECTIONS} Collection */
/** @typedef {{source: Source, id: string}} Used */

/** The server's collections of uploads, and what one of each is called. */
export const COLLECTIONS = { prices: "Prices", cases: "Units" };

export const SOURCES = /** @type {const} */ ({
  case: { collection: "cases", noun: "units" },
  prices: { collection: "prices", noun: "prices" },
  forecast: { collection: "prices", noun: "forecast" },
});

export const SOURCE_KEYS = /** @type {Source[]} */ (Object.keys(SOURCES));

/** The uploads that a request or a run names. @param {Json} request @returns {Used[]} */
export function usedBy(request) {
  return SOURCE_KEYS.map((source) => ({ source, id: request[`${source}_id`] })).filter(({ id }) => id);
}

/** @param {Json | null | undefined} request @param {string} id */
export function uses(request, id) {
  return usedBy(request ?? {}).some((used) => used.id === id);
}

/** The fields of a request that name its inputs. @param {Json} view @returns {Json} */
export function inputsOfView(view) {
  return Object.fromEntries(SOURCE_KEYS.map((source) => [`${source}_id`, view[source]]));
}

/** The inverse. @param {Json} request @returns {Json} */
export function viewOfInputs(request) {
  return Object.fromEntries(SOURCE_KEYS.map((source) => [source, request[`${source}_id`] ?? null]));
}
