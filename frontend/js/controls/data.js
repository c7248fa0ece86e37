// Step one: which fleet, on which prices.

import { h, labelled } from "../core/dom.js";
import { moment } from "../core/format.js";
import { liveText } from "../core/live.js";
import { chooseCase, choosePrices, chosen, library, listed } from "../state/library.js";
import { describeCase, describePrices } from "../state/uploads.js";
import { view } from "../state/view.js";
import { fileButton } from "./files.js";
import { liveSelect } from "./inputs.js";

/** @import {Collection} from "../state/sources.js" */
/** @import {Choices} from "./inputs.js" */

/**
 * The user's own first. Those that share a name are told apart by their time.
 * @param {Upload[] | null | undefined} uploads
 * @param {string} bundledNote
 * @returns {Choices}
 */
export function choicesOf(uploads, bundledNote) {
  const all = (uploads ?? []).toSorted((one, other) => Number(one.bundled) - Number(other.bundled));
  const names = all.filter(({ bundled }) => !bundled).map(({ name }) => name);
  return all.map(({ id, name, bundled, created_at }) => {
    if (bundled) return [id, `${id} (${bundledNote})`];
    const shared = names.indexOf(name) !== names.lastIndexOf(name);
    return [id, shared && created_at ? `${name} (${moment(created_at)})` : name];
  });
}

/**
 * An upload that has been deleted keeps its place, so that no other seems to be chosen.
 * @param {Collection} collection
 * @param {string | null} id
 * @returns {Choices}
 */
export function ifGone(collection, id) {
  return id && library[collection].value && !listed(collection, id) ? [[id, "Deleted: choose another"]] : [];
}

export function dataControls() {
  const prices = liveSelect(
    () => [...ifGone("prices", view.prices), ...choicesOf(library.prices.value, "synthetic")],
    () => view.prices,
    choosePrices,
    { name: "prices_id" },
  );
  const fleet = liveSelect(
    () => [...ifGone("cases", view.case), ...choicesOf(library.cases.value, "bundled")],
    () => view.case,
    chooseCase,
    { name: "case_id" },
  );
  const hint = (/** @type {() => string | null} */ text) =>
    liveText("p", { class: "hint" }, () => text() ?? "");
  return h(
    "section",
    { class: "step", "aria-label": "Data in use" },
    h(
      "div",
      { class: "step-head" },
      h("h2", {}, "Data"),
      h("span", { class: "hint wide-only" }, "or drop files anywhere"),
    ),
    h(
      "div",
      { class: "source" },
      labelled("Prices", prices),
      fileButton("Upload prices", "prices"),
      hint(() => chosen.prices.value && describePrices(chosen.prices.value)),
    ),
    h(
      "div",
      { class: "source" },
      labelled("Units", fleet),
      fileButton("Upload units", "case"),
      hint(() => chosen.case.value && describeCase(chosen.case.value)),
    ),
  );
}
