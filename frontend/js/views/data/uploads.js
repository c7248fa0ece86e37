// Earlier uploads: use, rename or delete them.

import { button, card, h } from "../../core/dom.js";
import { counted, dotted, moment, some } from "../../core/format.js";
import { slot } from "../../core/live.js";
import { tableOf, twoLines } from "../../core/table.js";
import { askName, confirmed } from "../../controls/dialogs.js";
import {
  chooseCase,
  choosePrices,
  deleteUpload,
  library,
  listContents,
  renameUpload,
  savedRuns,
} from "../../state/library.js";
import { attempt } from "../../state/remarks.js";
import { COLLECTIONS, inputsOfView, uses } from "../../state/sources.js";
import { view } from "../../state/view.js";

/** @import {Collection} from "../../state/sources.js" */

const CHOOSE = { prices: choosePrices, cases: chooseCase };

/** @param {string} id */
const inUse = (id) => uses(inputsOfView(view), id);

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
    if (await confirmed(`Delete ${name}?`, whatUses(id), "Delete")) attempt(() => deleteUpload(collection, id));
  }
  /** @param {string} verb @param {() => unknown} run */
  const action = (verb, run) =>
    button(verb, run, { class: "link", "aria-label": `${verb} ${name}`, "data-key": verb + id });
  const use = inUse(id) ? h("span", { class: "hint" }, "In use") : action("Use", () => CHOOSE[collection](id));
  const about = twoLines(name, dotted(COLLECTIONS[collection], created_at && moment(created_at)));
  return [about, h("div", { class: "row end" }, use, action("Rename", rename), action("Delete", remove))];
}

function contents() {
  const rows = /** @type {Collection[]} */ (Object.keys(COLLECTIONS)).flatMap((collection) =>
    (library[collection].value ?? [])
      .filter(({ bundled }) => !bundled)
      .map((upload) => row(collection, upload)),
  );
  if (rows.length) return tableOf("Uploaded files", { columns: ["Upload", "Actions"], rows });
  const hint =
    "Nothing yet. Drop your market's price export and a units table anywhere on this page: CSV, workbook, zip, a folder or a MATPOWER file.";
  return h("p", { class: "empty" }, hint);
}

export function uploadsCard() {
  return card(
    "Your uploads",
    {},
    slot(() => [...listContents(), JSON.stringify(inputsOfView(view))], contents),
  );
}
