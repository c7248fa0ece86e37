// Sending files, and sending them again with the answer to a question about them.

import { counted, dotted } from "../core/format.js";
import { asApiError, call } from "../core/http.js";
import { changed } from "../core/watch.js";
import { chooseCase, choosePrices, reloadLibrary } from "./library.js";
import { dismiss, tell } from "./remarks.js";
import { update } from "./view.js";

/** @import {ApiError} from "../core/http.js" */
/** @typedef {"case" | "prices" | "forecast" | "any"} Target */
/** @typedef {{target: Target, files: File[], options: Record<string, string>}} Parcel */
/** @typedef {Parcel & {control: AbortController, error: ApiError | null}} OpenUpload */

const PATHS = { case: "/api/cases", prices: "/api/prices", forecast: "/api/prices", any: "/api/uploads" };

export const uploads = {
  /** On their way, or refused. @type {OpenUpload[]} */
  open: [],
  /**
   * The files behind prices sent from this window, by id, to be read again another way.
   * @type {Map<string, Parcel>}
   */
  kept: new Map(),
};

/**
 * New files replace those sent for the same purpose, and leave the others alone. What a drop is for is
 * not known until it is read, so only a refused one is replaced.
 * @param {Parcel} parcel
 */
export async function upload({ target, files, options }) {
  if (!files.length) return;
  uploads.open.filter((old) => old.target === target && (target !== "any" || old.error)).forEach(dropUpload);
  dismiss();
  /** @type {OpenUpload} */
  const open = { target, files, options, control: new AbortController(), error: null };
  uploads.open = [...uploads.open, open];
  changed();
  const form = new FormData();
  for (const file of files) form.append("files", file);
  for (const [option, value] of Object.entries(options)) if (value) form.append(option, value);
  try {
    const answer = await call("POST", PATHS[target], form, open.control.signal);
    await reloadLibrary();
    if (!uploads.open.includes(open)) return;
    use(target === "any" ? answer : { [target]: answer }, { target, files, options });
    uploads.open = uploads.open.filter((other) => other !== open);
  } catch (error) {
    uploads.open = uploads.open.map((other) => (other === open ? { ...open, error: asApiError(error) } : other));
  }
  changed();
}

/** @param {OpenUpload} open */
export function dropUpload(open) {
  open.control.abort();
  uploads.open = uploads.open.filter((other) => other !== open);
  changed();
}

/**
 * @param {{case?: CaseSummary, prices?: PricesSummary, forecast?: PricesSummary}} read
 * @param {Parcel} parcel
 */
function use(read, parcel) {
  const found = [];
  if (read.case) {
    chooseCase(read.case.id);
    found.push(`${read.case.name} (${describeCase(read.case)})`);
  }
  if (read.prices) {
    choosePrices(read.prices.id);
    uploads.kept.set(read.prices.id, parcel);
    found.push(`${read.prices.name} (${describePrices(read.prices)})`);
  }
  if (read.forecast) {
    update({ forecast: read.forecast.id, centre: "forecast" });
    found.push(`the forecast ${read.forecast.name} (${describePrices(read.forecast)})`);
  }
  const review = () => {
    dismiss();
    update({ tab: "data" });
  };
  tell(
    "good",
    `Read ${found.join(" and ")}.`,
    read.forecast ? undefined : ["See what was understood", review],
  );
}

/** @param {CaseSummary} fleet */
export function describeCase({ units, capacity_mw, lines }) {
  const capacity = `${Math.round(capacity_mw).toLocaleString("en-US")} MW`;
  return dotted(counted(units.length, "unit"), capacity, lines > 0 && counted(lines, "line"));
}

/** @param {PricesSummary} prices */
export function describePrices({ kind, days, nodes, left_out }) {
  const samples = counted(days, kind === "history" ? "day" : "scenario");
  return dotted(samples, counted(nodes.length, "node"), left_out.length > 0 && `${left_out.length} left out`);
}
