// On a desk, files extend its series in place of displacing them.

import { counted, day, money } from "../../core/format.js";
import { call } from "../../core/http.js";
import { sum } from "../../charts/periods.js";
import { reloadLibrary } from "../../state/library.js";
import { tell } from "../../state/remarks.js";
import { SOURCES } from "../../state/sources.js";
import { update, view } from "../../state/view.js";
import { accept, backToDesk, deskPath } from "./loading.js";

/** @import {Parcel} from "../../state/uploads.js" */

/** A drop may ask for the fuel of one file after another. @type {WeakMap<File[], Set<string>>} */
const fuelAnswers = new WeakMap();

/** The button that was used says what the files are. @param {FormData} form @param {Parcel} parcel */
function addPurpose(form, { target, files, options }) {
  const answers = fuelAnswers.get(files) ?? new Set();
  fuelAnswers.set(files, answers);
  if (options.fuel_of) answers.add(options.fuel_of);
  if (target?.fuel) for (const { name } of files) answers.add(`${name}=${target.fuel}`);
  form.delete("fuel_of");
  for (const answer of answers) form.append("fuel_of", answer);
  if (target && target.source !== "case" && !options.kind)
    form.set("kind", target.source === "forecast" ? "forecast" : SOURCES[target.source].collection);
}

/** @param {DeskBid} bid */
function settledInWords({ date, currency, settlement }) {
  const { profit = 0, earlier_profit: earlier = null } = settlement ?? {};
  return earlier === null
    ? `${day(date)} is settled.`
    : `${day(date)} is settled again: ${money(profit, currency)} in place of ${money(earlier, currency)}.`;
}

/** @param {Json[]} changes @param {string | undefined} answer What the user said of the revisions. */
function changesInWords(changes, answer) {
  /** @param {string} opening @param {boolean} isChanged */
  function listing(opening, isChanged) {
    const names = changes.filter(({ is_changed }) => is_changed === isChanged).map(({ name }) => name);
    return names.length > 0 && `${opening} ${names.join(", ")}.`;
  }
  const revised = sum(changes.map((change) => change.revised));
  const fate =
    revised > 0 && `${counted(revised, "revision")} ${answer === "accept" ? "accepted" : "left out"}.`;
  return [listing("Updated:", true), listing("Nothing new in:", false), fate].filter(Boolean).join(" ");
}

/** @param {Parcel} parcel @param {FormData} form @param {AbortSignal} signal */
export async function dropOnDesk(parcel, form, signal) {
  addPurpose(form, parcel);
  /** @type {{changes: Json[], settled: DeskBid[], desk: Desk}} */
  const { changes, settled, desk } = await call("POST", deskPath("/drops"), form, signal);
  // A stored run would hold on to its own inputs, and a day that has its prices is no longer bid for.
  if (view.run) backToDesk();
  if (view.date && view.date <= desk.date) update({ date: null });
  accept(desk, null);
  const sentences = [...settled.map(settledInWords), changesInWords(changes, parcel.options.revisions)];
  tell(changes.some(({ is_changed }) => is_changed) ? "good" : "warning", sentences.join(" "));
  reloadLibrary();
}
