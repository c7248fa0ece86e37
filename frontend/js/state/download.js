// Saving the bid on screen as a file.

import { h } from "../core/dom.js";
import { ApiError, exchange, pathOf } from "../core/http.js";
import { isCurrent, solve } from "./answers.js";
import { fileOptions } from "./file.js";

/** The path of the file for what is on screen. Null while there is none. @param {string} layout */
export function downloadPath(layout) {
  const options = isCurrent() && fileOptions(layout);
  if (!options || !solve.answer) return null;
  const given = Object.entries(options).flatMap(([key, values]) => [values].flat().map((one) => [key, one]));
  return `${pathOf("solves", solve.answer.job.id)}/file?${new URLSearchParams(given)}`;
}

/**
 * Save a file under the server's name for it, and resolve with its caveats.
 * @param {string | null} path
 * @param {() => boolean} [isStillWanted]
 * @returns {Promise<string[]>}
 */
export async function saveFile(path, isStillWanted = () => true) {
  const file = path && (await exchange("GET", path));
  if (!file || !isStillWanted()) {
    throw new ApiError("Nothing was saved, because the settings changed. Wait for the new figures.");
  }
  const { content, headers } = file;
  const name = /filename="([^"]+)"/.exec(headers.get("Content-Disposition") ?? "")?.[1] ?? "";
  const href = URL.createObjectURL(new Blob([content], { type: headers.get("Content-Type") ?? "" }));
  h("a", { href, download: decodeURIComponent(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return JSON.parse(headers.get("Hedgewatt-Notes") ?? "[]");
}

/** @param {string} layout */
export function download(layout) {
  const path = downloadPath(layout);
  return saveFile(path, () => path === downloadPath(layout));
}
