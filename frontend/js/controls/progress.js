import { button, h, refill } from "../core/dom.js";
import { always, watch } from "../core/watch.js";

/** @import {Query} from "../state/query.js" */

/**
 * A job's progress with a way to cancel it, or why it ended with a way to try again.
 * @param {Query<any>} query
 * @param {string} what The work's name, in lower case.
 */
export function progressOf(query, what) {
  const element = h("div", { class: "progress" });
  const bar = h("progress", { max: 1, "aria-label": `Progress of the ${what}` });
  const note = h("span", { class: "hint clip" });
  const retry = () =>
    button("Try again", () => query.retry(), { "data-key": "act", "aria-label": `Try again: ${what}` });
  const parts = {
    idle: () => [],
    done: () => [],
    working: () => [
      bar,
      note,
      button("Cancel", () => query.cancel(), {
        class: "quiet",
        "data-key": "act",
        "aria-label": `Cancel the ${what}`,
      }),
    ],
    cancelled: () => [h("span", { class: "hint" }, `The ${what} was cancelled.`), retry()],
    failed: () => [
      h("span", { class: "problem", role: "alert" }, `The ${what} failed. ${query.error?.message}`),
      retry(),
    ],
  };
  watch(
    () => [query.status, query.error],
    () => {
      element.dataset.status = query.status;
      refill(element, ...parts[query.status]());
    },
  );
  always(() => {
    if (query.status !== "working") return;
    const job = query.running;
    if (job?.progress) bar.value = job.progress;
    else bar.removeAttribute("value");
    note.textContent = job?.status === "queued" ? "Waiting for a worker" : job?.progress_message || "Working";
  });
  return element;
}
