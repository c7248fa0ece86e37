// The line that says which day and data the figures are for, and whether they are up to date.

import { button, h } from "../core/dom.js";
import { day, dotted, duration, gap, METHOD_NAMES, money, percent, weekday } from "../core/format.js";
import { enabledIf, liveText, shownIf } from "../core/live.js";
import { always } from "../core/watch.js";
import { askName } from "../controls/dialogs.js";
import { isCurrent, solve } from "../state/answers.js";
import { download, downloadPath } from "../state/download.js";
import { library, listed, nameRun } from "../state/library.js";
import { attempt, tell } from "../state/remarks.js";
import { hasDraft } from "../state/requests.js";
import { update } from "../state/view.js";

function title() {
  const result = solve.result;
  if (!result) return "Schedule";
  return result.date ? `Schedule for ${weekday(result.date)} ${day(result.date)}` : "Schedule over scenarios";
}

/** So that nobody bids on data that is not theirs. */
function madeUp() {
  if (listed("prices", solve.answer?.request.prices_id)?.bundled) return "Synthetic prices";
  return listed("cases", solve.answer?.request.case_id)?.bundled ? "Example units" : "";
}

function stateText() {
  const result = solve.result;
  if (result && isCurrent()) {
    const proved = result.gap >= 1e-5 && `within ${gap(result.gap)} of the best`;
    return dotted("Up to date", `${METHOD_NAMES[result.method]} in ${duration(result.seconds)}`, proved);
  }
  if (hasDraft("wrong")) return "Out of date: correct the marked setting";
  if (solve.status !== "working")
    return result ? "Out of date: these figures are for earlier settings" : "No schedule yet";
  const job = solve.running;
  const progress = job?.progress ? percent(job.progress, 0) : null;
  return dotted(result ? "Out of date: solving" : "Solving", job?.progress_message, progress);
}

/** Said once a schedule stands, for those who cannot see it arrive. */
function announcement() {
  const result = solve.result;
  if (!result || !isCurrent()) return "";
  return `Expected profit ${money(result.expected_profit, result.currency)}, worst-case CVaR ${money(result.worst_case_cvar, result.currency)}.`;
}

async function saveRun() {
  const [id, result] = [solve.answer?.job.id, solve.result];
  if (!id || !result) return;
  const named = library.runs.value?.find((run) => run.id === id)?.name;
  const suggestion = dotted(
    result.date && day(result.date),
    `weight ${result.risk_weight}`,
    `β ${result.beta}`,
    `δ ${result.delta}`,
  );
  const name = await askName(named ? "Rename this saved run" : "Save this run", named ?? suggestion);
  if (!name) return;
  await attempt(async () => {
    await nameRun(id, name);
    tell("good", `Saved as ${name}.`, ["See saved runs", () => update({ tab: "runs" })]);
  });
}

export function statusLine() {
  const state = liveText("p", { class: "state", id: "state" }, stateText);
  always(
    () => (state.dataset.state = isCurrent() ? "current" : solve.status === "working" ? "working" : "stale"),
  );
  const badge = shownIf(madeUp, liveText("span", { class: "badge" }, madeUp));
  const cancel = button("Cancel", () => solve.cancel(), {
    class: "link late",
    "aria-label": "Cancel the solve",
  });
  return h(
    "div",
    { class: "status" },
    h(
      "div",
      {},
      h("div", { class: "row" }, liveText("h2", {}, title), badge),
      h(
        "div",
        { class: "row state-row" },
        state,
        shownIf(() => solve.status === "working", cancel),
      ),
    ),
    h(
      "div",
      { class: "row" },
      enabledIf(isCurrent, button("Save run", saveRun)),
      enabledIf(
        () => downloadPath("schedule"),
        button("Download CSV", () => download("schedule"), { class: "primary" }),
      ),
    ),
    liveText("p", { class: "unseen", role: "status" }, announcement),
  );
}
