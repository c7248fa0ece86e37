// Choosing among uploads, beside the button that adds one.

import { h, labelled } from "../core/dom.js";
import { moment } from "../core/format.js";
import { liveText } from "../core/live.js";
import { choose, library, listed } from "../state/library.js";
import { SOURCES } from "../state/sources.js";
import { view } from "../state/view.js";
import { fileButton } from "./files.js";
import { liveSelect } from "./inputs.js";

/** @import {Collection, Source} from "../state/sources.js" */
/** @import {Choices} from "./inputs.js" */

/**
 * The user's own first. Those that share a name are told apart by their time.
 * @param {Upload[]} uploads
 * @returns {Choices}
 */
export function choicesOf(uploads, bundledNote = "synthetic") {
  const all = uploads.toSorted((one, other) => Number(one.bundled) - Number(other.bundled));
  const names = all.filter(({ bundled }) => !bundled).map(({ name }) => name);
  return all.map(({ id, name, bundled, created_at }) => {
    if (bundled) return [id, `${id} (${bundledNote})`];
    const shared = names.indexOf(name) !== names.lastIndexOf(name);
    return [id, shared && created_at ? `${name} (${moment(created_at)})` : name];
  });
}

/**
 * A chosen upload that has been deleted keeps its place, so that no other seems to be in use.
 * @param {Collection} collection
 * @param {string | null} id
 * @returns {Choices}
 */
export function choicesIn(collection, id) {
  const uploads = library[collection].value;
  /** @type {Choices} */
  const gone = id && uploads && !listed(collection, id) ? [[id, "Deleted: choose another"]] : [];
  return [...gone, ...choicesOf(uploads ?? [], collection === "cases" ? "bundled" : "synthetic")];
}

/**
 * @param {Exclude<Source, "fuel">} source
 * @param {string} label
 * @param {() => string | null | undefined} hint
 * @param {() => string} [none] What stands in for no upload, where that can be chosen.
 */
export function sourcePicker(source, label, hint, none) {
  const { collection, noun } = SOURCES[source];
  const select = liveSelect(
    () => [...(none ? /** @type {Choices} */ ([["", none()]]) : []), ...choicesIn(collection, view[source])],
    () => view[source] ?? "",
    (id) => choose({ source }, id || null),
    { name: `${source}_id` },
  );
  return h(
    "div",
    { class: "source" },
    labelled(label, select),
    fileButton(`Upload ${noun}`, { source }),
    liveText("p", { class: "hint" }, () => hint() ?? ""),
  );
}
