// The uploads that a solve can be made from. A view holds each under its key, and a request under `${key}_id`.
// Fuels alone are many: both hold `fuel`, a number or an upload's id for each name.

/** @typedef {keyof typeof SOURCES} Source */
/** @typedef {keyof typeof COLLECTIONS} Collection */
/** @typedef {{source: Source, id: string, fuel?: string}} Used */

/** The server's collections of uploads, and what one of each is called. */
export const COLLECTIONS = {
  prices: "Prices",
  cases: "Units",
  fuels: "Fuel prices",
  availability: "Availability",
  contracts: "Contracts",
  drivers: "Drivers",
};

export const SOURCES = /** @type {const} */ ({
  case: { collection: "cases", noun: "units" },
  prices: { collection: "prices", noun: "prices" },
  forecast: { collection: "prices", noun: "forecast" },
  availability: { collection: "availability", noun: "availability" },
  contracts: { collection: "contracts", noun: "contracts" },
  drivers: { collection: "drivers", noun: "drivers" },
  fuel: { collection: "fuels", noun: "fuel prices" },
});

const SINGLE = /** @type {Source[]} */ (Object.keys(SOURCES).filter((source) => source !== "fuel"));

/** The uploads that a request or a run names. @param {Json} request @returns {Used[]} */
export function usedBy(request) {
  const single = SINGLE.map((source) => ({ source, id: request[`${source}_id`] }));
  const fuels = Object.entries(request.fuel ?? {}).map(([fuel, id]) => ({ source: "fuel", id, fuel }));
  return /** @type {Used[]} */ ([...single, ...fuels]).filter(({ id }) => typeof id === "string");
}

/** @param {Used} used */
export function nounOf({ source, fuel }) {
  return fuel ? `${fuel} prices` : SOURCES[source].noun;
}

/** @param {Json | null | undefined} request @param {string} id */
export function uses(request, id) {
  return usedBy(request ?? {}).some((used) => used.id === id);
}

/** The fields of a request that name its inputs. @param {Json} view @returns {Json} */
export function inputsOfView(view) {
  return { ...Object.fromEntries(SINGLE.map((source) => [`${source}_id`, view[source]])), fuel: view.fuel };
}

/** The inverse. @param {Json} request @returns {Json} */
export function viewOfInputs(request) {
  const single = SINGLE.map((source) => [source, request[`${source}_id`] ?? null]);
  return { ...Object.fromEntries(single), fuel: request.fuel ?? {} };
}
