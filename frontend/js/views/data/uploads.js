// Earlier uploads: use, rename or delete them.

import { button, card, h } from "../../core/dom.js";
import { counted, dotted, moment, some } from "../../core/format.js";
import { slot } from "../../core/live.js";
import { tableOf, twoLines } from "../../core/table.js";
import { askName, confirmed } from "../../controls/dialogs.js";
import { FILE_TYPES } from "../../controls/files.js";
import {
  choose,
  deleteUpload,
  fleetFuels,
  inputsInUse,
  library,
  listContents,
  renameUpload,
  savedRuns,
} from "../../state/library.js";
import { attempt } from "../../state/remarks.js";
import { mayWrite } from "../../state/session.js";
import { COLLECTIONS, SOURCES, uses } from "../../state/sources.js";

/** @import {Collection, Source} from "../../state/sources.js" */

/** Where an upload of this collection can go. @param {Collection} collection */
function targetsOf(collection) {
  const source = /** @type {Source} */ (
    Object.entries(SOURCES).find(([, one]) => one.collection === collection)?.[0]
  );
  if (source !== "fuel") return [{ source, verb: "Use" }];
  return fleetFuels().map((fuel) => ({ source, fuel, verb: `Use for ${fuel}` }));
}

/** @param {string} id */
const inUse = (id) => uses(inputsInUse(), id);

/** @param {string} id */
function whatUses(id) {
  const runs = (savedRuns.value ?? []).filter((run) => uses(run, id)).map(({ name }) => name);
  const sentences = [
    inUse(id) && "The schedule on screen uses it, so you will have to choose another.",
    runs.length
      ? `It is used by ${counted(runs.length, "saved run")}: ${some(runs)}. A saved run still opens, with its figures and files, but cannot be solved again.`
      : "No saved run uses it.",
    "Deleting cannot be undone.",
  ];
  return sentences.filter(Boolean).join(" ");
}

/** @param {Collection} collection @param {Upload} upload */
function row(collection, { id, name, created_at }) {
  async function rename() {
    const renamed = await askName("Rename the upload", name);
    if (renamed) attempt(() => renameUpload(collection, id, renamed));
  }
  async function remove() {
    // Others may have saved runs since this page was opened.
    await savedRuns.reload();
    if (await confirmed(`Delete ${name}?`, whatUses(id), "Delete"))
      attempt(() => deleteUpload(collection, id));
  }
  /** @param {string} verb @param {() => unknown} run */
  const action = (verb, run) =>
    button(verb, run, { class: "link", "aria-label": `${verb} ${name}`, "data-key": verb + id });
  const ways = targetsOf(collection).map((target) => action(target.verb, () => choose(target, id)));
  const use = inUse(id) ? [h("span", { class: "hint" }, "In use")] : ways;
  const actions = mayWrite() ? [...use, action("Rename", rename), action("Delete", remove)] : [];
  const about = twoLines(name, dotted(COLLECTIONS[collection], created_at && moment(created_at)));
  return [about, h("div", { class: "row end" }, ...actions)];
}

function contents() {
  const rows = /** @type {Collection[]} */ (Object.keys(COLLECTIONS)).flatMap((collection) =>
    (library[collection].value ?? [])
      .filter(({ bundled }) => !bundled)
      .map((upload) => row(collection, upload)),
  );
  if (rows.length) return tableOf("Uploaded files", { columns: ["Upload", "Actions"], rows });
  const hint = `Nothing yet. Drop your market's price export and a units table anywhere on this page: ${FILE_TYPES}. A folder or a MATPOWER file will do too.`;
  return h("p", { class: "empty" }, hint);
}

export function uploadsCard() {
  return card(
    "Your uploads",
    {},
    slot(() => [...listContents(), JSON.stringify([inputsInUse(), fleetFuels()]), mayWrite()], contents),
  );
}
