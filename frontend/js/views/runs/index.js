// Named runs: reopen them, or pick two to compare.

import { button, card, h } from "../../core/dom.js";
import { day, dotted, moment, money } from "../../core/format.js";
import { slot } from "../../core/live.js";
import { methodName } from "../../core/methods.js";
import { tableOf, twoLines } from "../../core/table.js";
import { askName, confirmed } from "../../controls/dialogs.js";
import { deleteRun, listContents, nameOfUpload, nameRun, savedRuns } from "../../state/library.js";
import { attempt } from "../../state/remarks.js";
import { viewOfJob } from "../../state/requests.js";
import { mayWrite } from "../../state/session.js";
import { usedBy } from "../../state/sources.js";
import { update, view } from "../../state/view.js";
import { comparison } from "./pair.js";

/** @param {NamedRun} run @param {"run_a" | "run_b"} side */
function pick({ id, name }, side) {
  const letter = side === "run_a" ? "A" : "B";
  const label = `Compare ${name} as ${letter}`;
  const radio = h("input", {
    type: "radio",
    name: side,
    checked: view[side] === id,
    "aria-label": label,
    "data-key": side + id,
    change: () => update({ [side]: id }),
  });
  return h("label", { class: "check" }, radio, letter);
}

/** @param {NamedRun} run */
function actions(run) {
  const { id, name } = run;
  async function rename() {
    const renamed = await askName("Rename the run", name);
    if (renamed) attempt(() => nameRun(id, renamed));
  }
  async function remove() {
    const consequence = "Its figures and files go for good. The uploads that it was solved on stay.";
    if (await confirmed(`Delete ${name}?`, consequence, "Delete")) attempt(() => deleteRun(id));
  }
  /** @param {string} verb @param {() => unknown} act */
  const action = (verb, act) =>
    button(verb, act, { class: "link", "aria-label": `${verb} ${name}`, "data-key": verb + id });
  const open = () => update({ ...viewOfJob(run), run: id, tab: "schedule" });
  return h(
    "div",
    { class: "row end" },
    action("Open", open),
    mayWrite() && action("Rename", rename),
    mayWrite() && action("Delete", remove),
  );
}

/** @param {NamedRun} run */
function row(run) {
  const { method, risk_weight, beta, delta, date } = run.settings;
  const data = dotted(...usedBy(run).map(nameOfUpload), date && day(date));
  return [
    twoLines(run.name, dotted(moment(run.created_at), run.requested_by)),
    h("div", { class: "picks" }, pick(run, "run_a"), pick(run, "run_b")),
    twoLines(dotted(methodName(method), `weight ${risk_weight}`, `β ${beta}`, `δ ${delta}`), data),
    money(run.expected_profit, run.currency),
    money(run.worst_case_cvar, run.currency),
    actions(run),
  ];
}

function list() {
  const rows = (savedRuns.value ?? []).map(row);
  if (!rows.length)
    return h(
      "p",
      { class: "empty" },
      "Nothing saved yet. “Save run”, above, keeps the present schedule under a name.",
    );
  const columns = ["Run", "Compare", "Settings and data", "Expected profit", "Worst-case CVaR", "Actions"];
  return [
    h("p", { class: "caption" }, "Pick an A and a B to compare them."),
    tableOf("Saved runs by name", { columns, rows, textColumns: 3 }),
  ];
}

export function runsView() {
  return [
    card(
      "Saved runs",
      {},
      slot(() => [...listContents(), view.run_a, view.run_b, mayWrite()], list),
    ),
    ...comparison(),
  ];
}
