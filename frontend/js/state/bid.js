// The settings that follow from the form of the bid.

import { declared } from "./declared.js";
import { chosen, hasDates } from "./library.js";
import { view } from "./view.js";

export const MARKET_RULES = /** @type {const} */ (["precision_mw", "price_floor", "price_cap"]);
export const USUAL_LOOK_AHEAD_H = 48;
const ONE_DAY_METHODS = ["app2-admm", "sdp"];

/** Whether what the units do today binds them tomorrow. */
export function fleetHasState() {
  return Boolean(chosen.case.value?.units.some(({ committable, kind }) => committable || kind === "storage"));
}

/** Unless the user has said otherwise, it is on wherever it helps and can be had. @param {string} method */
export function lookAheadH(method) {
  if (!hasDates()) return 0;
  return view.look_ahead_h ?? (fleetHasState() && !ONE_DAY_METHODS.includes(method) ? USUAL_LOOK_AHEAD_H : 0);
}

/**
 * What a form does not use stays at its default, so that changing it solves nothing again. A fixed schedule
 * meets the market's rules only in its file.
 * @param {string} bid
 * @returns {Json}
 */
export function bidSettings(bid) {
  const own = {
    schedule: ["segments"],
    curve: ["max_steps", ...MARKET_RULES],
    blocks: ["max_blocks", ...MARKET_RULES],
  }[bid];
  const keys = /** @type {const} */ (["segments", "max_steps", "max_blocks", ...MARKET_RULES]);
  const values = keys.map((key) => [
    key,
    (own?.includes(key) ? view[key] : null) ?? declared.settings[key].default,
  ]);
  return { bid, ...Object.fromEntries(values) };
}
