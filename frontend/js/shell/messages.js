// What stands between the user and a schedule, and what came of their last action.

import { h, refill } from "../core/dom.js";
import { counted } from "../core/format.js";
import { slot } from "../core/live.js";
import { watch } from "../core/watch.js";
import { nodeMapping } from "../controls/mapping.js";
import { lostServer, retryFailed, solve } from "../state/answers.js";
import { hasEdits, setUnitRows } from "../state/edits.js";
import { FIRST_VIEW, SETTING_FIELDS } from "../state/fields.js";
import { choosePrices, chosen, library } from "../state/library.js";
import { unmappedUnits } from "../state/nodes.js";
import { dismiss, remarks } from "../state/remarks.js";
import { centreInUse } from "../state/requests.js";
import { uploads } from "../state/uploads.js";
import { update, view } from "../state/view.js";
import { banner } from "./banner.js";
import { uploadBanners } from "./questions.js";

/** @import {ApiError} from "../core/http.js" */
/** @import {Action} from "./banner.js" */

function dataError() {
  return [...Object.values(chosen), ...Object.values(library)].find(({ error }) => error)?.error;
}

function failureBanner() {
  const lost = lostServer();
  if (lost) return banner("error", lost.message, [["Try again", retryFailed]]);
  const missing = dataError();
  if (missing)
    return banner("error", missing.message, [
      ["Try again", retryFailed],
      ["Open the demo", () => update(FIRST_VIEW)],
    ]);
  if (solve.error)
    return banner("error", `No schedule: ${solve.error.message}`, [
      wayOut(solve.error),
      ["Try again", retryFailed],
    ]);
  return (
    solve.status === "cancelled" &&
    banner("warning", "The solve was cancelled.", [["Try again", () => solve.retry()]])
  );
}

/**
 * The setting that was refused can go back to a value that always works.
 * @param {ApiError} error
 * @returns {Action | null}
 */
function wayOut({ place: { setting } }) {
  if (setting === "centre" && centreInUse() === "forecast") {
    return ["Use past days as they were", () => update({ centre: "history", forecast: null })];
  }
  if (!Object.hasOwn(SETTING_FIELDS, setting)) return null;
  const key = /** @type {keyof typeof SETTING_FIELDS} */ (setting);
  const label = `Reset the ${key.replaceAll("_", " ")}`;
  return view[key] === FIRST_VIEW[key] ? null : [label, () => update({ [key]: FIRST_VIEW[key] })];
}

function unmapped() {
  return chosen.case.value && chosen.prices.value
    ? unmappedUnits(chosen.case.value, chosen.prices.value)
    : [];
}

function mappingPrompt() {
  const asksHere = () => unmapped().length > 0 && view.tab !== "data";
  const mapping = nodeMapping(asksHere);
  const text = h("div");
  const element = h("div", { class: "prompt" }, text, mapping);
  watch(
    () => [unmapped().length, chosen.case.value, asksHere()],
    () => {
      const count = unmapped().length;
      element.hidden = !count;
      mapping.hidden = !asksHere();
      const message = `These prices have no node for ${counted(count, "unit")}. Say below where each one sells, or upload your own units.`;
      refill(
        text,
        count > 0 &&
          banner("warning", message, [
            chosen.case.value?.bundled && ["Use the case's synthetic prices", () => choosePrices(view.case)],
          ]),
      );
    },
  );
  return element;
}

function remarkBanner() {
  const remark = remarks.last;
  return remark && banner(remark.tone, remark.text, [remark.action, ["Dismiss", dismiss]]);
}

function editsBanner() {
  const review = () => update({ tab: "data" });
  const text = "The units table has changes that are not saved. The figures here do not include them.";
  return (
    hasEdits() &&
    view.tab !== "data" &&
    banner("warning", text, [
      ["Review them", review],
      ["Discard them", () => setUnitRows(null)],
    ])
  );
}

/**
 * A message that the user must not miss, however far down they are.
 * @param {() => unknown[]} inputs
 * @param {() => Child | Child[]} content
 */
function inSight(inputs, content) {
  const element = slot(inputs, content);
  watch(inputs, () => element.firstElementChild?.scrollIntoView({ block: "nearest" }));
  return element;
}

export function messages() {
  return h(
    "div",
    { class: "messages" },
    h(
      "div",
      { class: "messages", "aria-live": "polite" },
      inSight(() => [uploads.open], uploadBanners),
      inSight(() => [remarks.last], remarkBanner),
      inSight(() => [lostServer(), dataError(), solve.error, solve.status === "cancelled"], failureBanner),
      slot(() => [hasEdits(), view.tab], editsBanner),
    ),
    mappingPrompt(),
  );
}
