// An upload on its way, refused, or waiting for the answer to a question.

import { h, labelled } from "../core/dom.js";
import { counted } from "../core/format.js";
import { zoneList } from "../controls/day.js";
import { dropUpload, upload, uploads } from "../state/uploads.js";
import { banner } from "./banner.js";

/** @import {OpenUpload} from "../state/uploads.js" */
/** @import {Action} from "./banner.js" */

/**
 * The reader's choices in plain words, by option.
 * @type {Record<string, [value: string, label: string][]>}
 */
export const READINGS = {
  date_order: [
    ["day-first", "Day first (31/12)"],
    ["month-first", "Month first (12/31)"],
  ],
  stamp: [
    ["start", "The period's start"],
    ["end", "The period's end"],
  ],
  decimal: [
    ["point", "Decimal point (1,234.5)"],
    ["comma", "Decimal comma (1.234,5)"],
  ],
};

export function uploadBanners() {
  return uploads.open.map(uploadBanner);
}

/** @param {OpenUpload} open */
function uploadBanner(open) {
  const drop = () => dropUpload(open);
  const { error, files } = open;
  const what = files.length === 1 ? files[0].name : counted(files.length, "file");
  if (!error)
    return banner(
      "info",
      `Reading ${what}…`,
      [["Cancel", drop]],
      h("progress", { "aria-label": "Upload" }),
    );
  if (!error.option) {
    const mayPass = error.code === "offline" || error.code === "error";
    return banner("error", `Not loaded: ${error.message}`, [
      mayPass && ["Try again", () => upload(open)],
      ["Dismiss", drop],
    ]);
  }
  const answer = (/** @type {string} */ choice) =>
    upload({ ...open, options: { ...open.options, [error.option]: choice } });
  const labels = new Map(READINGS[error.option]);
  /** @type {Action[]} */
  const choices = error.choices.map((choice) => [labels.get(choice) ?? choice, () => answer(choice)]);
  // The message ends by naming the command line's flag; here the buttons take its place.
  const doubt = error.message.replace(/ Say which with --.*$/s, " Which is right?");
  return banner(
    "warning",
    doubt,
    [...choices, ["Cancel", drop]],
    error.option === "timezone" && otherZone(answer),
  );
}

/** @param {(zone: string) => void} answer */
function otherZone(answer) {
  const zones = zoneList();
  const input = h("input", { type: "text", list: zones.id, required: true });
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    answer(input.value.trim());
  }
  return h(
    "form",
    { class: "toolbar", submit },
    labelled("Another time zone", input),
    zones,
    h("button", {}, "Use this zone"),
  );
}
