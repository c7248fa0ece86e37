// The outcome of the user's last action, until they dismiss it or act again.

import { asApiError } from "../core/http.js";
import { changed } from "../core/watch.js";

/** @typedef {[label: string, run: () => unknown]} Action */
/** @typedef {{tone: "good" | "warning" | "error", text: string, actions: Action[]}} Remark */

export const remarks = { last: /** @type {Remark | null} */ (null) };

/** @param {Remark["tone"]} tone @param {string} text @param {Action[]} [actions] */
export function tell(tone, text, actions = []) {
  remarks.last = { tone, text, actions };
  changed();
}

export function dismiss() {
  remarks.last = null;
  changed();
}

/**
 * Do something for the user. A failure is shown, with a way to try again.
 * @param {() => Promise<unknown>} action
 */
export async function attempt(action) {
  dismiss();
  try {
    await action();
  } catch (error) {
    tell("error", asApiError(error).message, [["Try again", () => attempt(action)]]);
  }
}
