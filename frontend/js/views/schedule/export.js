// The last step: the file to submit.

import { bullets, button, card, h } from "../../core/dom.js";
import { asApiError } from "../../core/http.js";
import { enabledIf, slot } from "../../core/live.js";
import { changed } from "../../core/watch.js";
import { fileFields } from "../../controls/file.js";
import { fileRefusal } from "../../shell/cures.js";
import { download, downloadPath } from "../../state/download.js";
import { layoutName } from "../../state/file.js";

export function exportCard() {
  /** The last file's caveats, or why there was none. @type {{path: string | null, said: Child} | null} */
  let outcome = null;
  async function save() {
    const path = downloadPath(layoutName());
    const said = await download(layoutName()).then(bullets, (error) => fileRefusal(asApiError(error)));
    outcome = { path, said };
    changed();
  }
  const said = () => (outcome?.path === downloadPath(layoutName()) ? outcome?.said : null);
  return card(
    "File to submit",
    { class: "card export", id: "export", tabindex: -1 },
    fileFields(),
    slot(() => [said()], said, { "aria-live": "polite" }),
    h(
      "div",
      { class: "row" },
      enabledIf(() => downloadPath(layoutName()), button("Download this file", save)),
    ),
  );
}
