// Saving the schedule on screen as a file.

import { h } from "../core/dom.js";
import { ApiError, exchange, pathOf } from "../core/http.js";
import { changed } from "../core/watch.js";
import { isCurrent, solve } from "./answers.js";
import { attempt } from "./remarks.js";
import { drafts, view } from "./view.js";

/** @import {View} from "./fields.js" */

/** The caveats that came with the last file saved. */
export const lastDownload = { path: "", notes: /** @type {string[]} */ ([]) };

/** The path of the file for what is on screen. Null while there is none. @param {string} layout */
export function downloadPath(layout) {
  /** @type {(keyof View)[]} */
  const keys = ["dialect", "precision_mw"];
  if (layout === "offers") keys.push("price_floor", "price_cap");
  if (!isCurrent() || !solve.answer || keys.some((key) => drafts.has(key))) return null;
  const given = keys.map((key) => [key, String(view[key])]);
  return `${pathOf("solves", solve.answer.job.id)}/${layout}.csv?${new URLSearchParams(given)}`;
}

/** @param {string} layout */
export function download(layout) {
  return attempt(async () => {
    const path = downloadPath(layout);
    const file = path && (await exchange("GET", path));
    if (!file || path !== downloadPath(layout)) {
      throw new ApiError("Nothing was saved, because the settings changed. Wait for the new schedule.");
    }
    const name = /filename="([^"]+)"/.exec(file.headers.get("Content-Disposition") ?? "")?.[1];
    const href = URL.createObjectURL(new Blob([file.content], { type: "text/csv" }));
    h("a", { href, download: name ? decodeURIComponent(name) : `${layout}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    lastDownload.path = path;
    lastDownload.notes = JSON.parse(file.headers.get("Hedgewatt-Notes") ?? "[]");
    changed();
  });
}
