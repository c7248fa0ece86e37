// Earlier uploads: use, rename or delete them.

import { button, card, h } from "../../core/dom.js";
import { dotted, moment } from "../../core/format.js";
import { slot } from "../../core/live.js";
import { tableOf, twoLines } from "../../core/table.js";
import { askName, confirmed } from "../../controls/dialogs.js";
import { chooseCase, choosePrices, deleteUpload, library, renameUpload } from "../../state/library.js";
import { attempt } from "../../state/remarks.js";
import { view } from "../../state/view.js";

const KINDS = {
  prices: { label: "Prices", choose: choosePrices, inUse: () => [view.prices, view.forecast] },
  cases: { label: "Units", choose: chooseCase, inUse: () => [view.case] },
};

/** @param {"cases" | "prices"} collection @param {Upload} upload */
function row(collection, { id, name, created_at }) {
  const { label, choose, inUse } = KINDS[collection];
  async function rename() {
    const renamed = await askName("Rename the upload", name);
    if (renamed) attempt(() => renameUpload(collection, id, renamed));
  }
  async function remove() {
    if (await confirmed(`Delete ${name}?`, "This cannot be undone.", "Delete"))
      attempt(() => deleteUpload(collection, id));
  }
  /** @param {string} verb @param {() => unknown} run */
  const action = (verb, run) =>
    button(verb, run, { class: "link", "aria-label": `${verb} ${name}`, "data-key": verb + id });
  const use = inUse().includes(id) ? h("span", { class: "hint" }, "In use") : action("Use", () => choose(id));
  const about = twoLines(name, dotted(label, created_at && moment(created_at)));
  return [about, h("div", { class: "row end" }, use, action("Rename", rename), action("Delete", remove))];
}

function contents() {
  const rows = /** @type {const} */ (["prices", "cases"]).flatMap((collection) =>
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
    slot(() => [library.cases.value, library.prices.value, view.case, view.prices, view.forecast], contents),
  );
}
