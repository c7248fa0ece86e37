// The names under which a market knows the user and their units. This browser remembers them.

import { storage } from "../core/storage.js";
import { changed } from "../core/watch.js";

const STORED_AS = "hedgewatt-identifiers";
/** In place of a unit's or node's name. */
export const EVERY = "";

/** By identifier, then by unit or node. @returns {Map<string, Map<string, string>>} */
function remembered() {
  try {
    /** @type {[string, [string, string][]][]} */
    const stored = JSON.parse(storage()?.getItem(STORED_AS) ?? "[]");
    return new Map(stored.map(([name, values]) => [name, new Map(values)]));
  } catch {
    return new Map();
  }
}

const known = remembered();

/** @param {string} name @param {[key: string, value: string][]} values */
function keep(name, values) {
  known.set(name, new Map(values));
  storage()?.setItem(STORED_AS, JSON.stringify([...known].map(([key, each]) => [key, [...each]])));
  changed();
}

/** @param {string} name @param {string} key */
export function identifier(name, key) {
  return known.get(name)?.get(key) ?? "";
}

/** @param {string} name @param {string} key @param {string} value */
export function setIdentifier(name, key, value) {
  keep(name, [...(known.get(name) ?? []), [key, value]]);
}

/** @param {Result} result @param {"unit" | "node"} per */
export function keysOf({ units }, per) {
  return [...new Set(units.map((unit) => (per === "unit" ? unit.name : unit.price_node)))];
}

/** Those that are given, as the server takes them. @param {Layout} layout @param {Result} result @returns {Json} */
export function identifierOptions(layout, result) {
  const options = Object.entries(layout.identifiers).flatMap(([name, { per }]) => {
    const entries = [EVERY, ...(per ? keysOf(result, per) : [])]
      .filter((key) => identifier(name, key).trim())
      .map((key) => (key === EVERY ? "" : `${key}=`) + identifier(name, key).trim());
    return entries.length ? [[name, per ? entries : entries[0]]] : [];
  });
  return Object.fromEntries(options);
}

/** The inverse. @param {Layout} layout @param {Json} options */
export function useIdentifierOptions(layout, options) {
  for (const [name, { per }] of Object.entries(layout.identifiers)) {
    const entries = [options[name] ?? []].flat().map(String);
    keep(
      name,
      entries.map((entry) => {
        const sign = per ? entry.lastIndexOf("=") : -1;
        return [sign < 0 ? EVERY : entry.slice(0, sign), entry.slice(sign + 1)];
      }),
    );
  }
}
