// The ways in for files: labelled inputs, and dropping them anywhere on the page.

import { h, newId } from "../core/dom.js";
import { ApiError } from "../core/http.js";
import { attempt } from "../state/remarks.js";
import { upload } from "../state/uploads.js";

/** @import {Target} from "../state/uploads.js" */

/** A real file input that looks like a button. @param {string} label @param {Target} target */
export function fileButton(label, target) {
  const input = h("input", { type: "file", multiple: true, id: newId(), name: target });
  input.addEventListener("change", () => {
    upload({ target, files: [...(input.files ?? [])], options: {} });
    // So that choosing the same file again, once it is mended, counts as a change.
    input.value = "";
  });
  return h("span", { class: "file-button" }, input, h("label", { for: input.id }, label));
}

/** Open the file chooser of a target's button. @param {Target} target */
export function pickFiles(target) {
  /** @type {HTMLElement | null} */ (document.querySelector(`[type="file"][name="${target}"]`))?.click();
}

export function acceptDrops() {
  const veil = h(
    "div",
    { class: "drop-veil", hidden: true },
    h("p", {}, "Drop prices, a units table, or both"),
  );
  document.body.append(veil);
  const hasFiles = (/** @type {DragEvent} */ event) => event.dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    veil.hidden = false;
  });
  veil.addEventListener("dragleave", () => (veil.hidden = true));
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    veil.hidden = true;
    // The items can be read only during the event.
    const items = [...(event.dataTransfer?.items ?? [])].map((item) => ({
      file: item.getAsFile(),
      entry: item.webkitGetAsEntry(),
    }));
    attempt(async () => {
      const found = await Promise.all(
        items.map(({ file, entry }) => (entry?.isDirectory ? filesUnder(entry) : (file ?? []))),
      );
      if (!found.flat().length) throw new ApiError("The folder holds no files.");
      await upload({ target: "any", files: found.flat(), options: {} });
    });
  });
}

/** @param {FileSystemEntry} entry @returns {Promise<File[]>} */
async function filesUnder(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile)
    return [
      await new Promise((found, failed) => /** @type {FileSystemFileEntry} */ (entry).file(found, failed)),
    ];
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((found, failed) => reader.readEntries(found, failed));
    if (!batch.length) return files;
    files.push(...(await Promise.all(batch.map(filesUnder))).flat());
  }
}
