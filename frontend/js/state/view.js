// The view on screen: data, settings and what is open.

import { changed } from "../core/watch.js";
import { FIRST_VIEW } from "./fields.js";

/** @import {View} from "./fields.js" */

export const view = { ...FIRST_VIEW };

/**
 * Fields whose text is not in the view, because it is still being typed or is wrong.
 * An entry of a table, such as a fuel's price, goes by `fuel:NAME`.
 * @type {Map<string, "typing" | "wrong">}
 */
export const drafts = new Map();

/** @param {Partial<View>} patch */
export function update(patch) {
  Object.assign(view, patch);
  for (const key of Object.keys(patch)) drafts.delete(key);
  changed();
}
