// The units table, editable. The server checks it, and its complaint appears at the cell.

import { bullets, button, card, focusKey, h, refill } from "../../core/dom.js";
import { counted, dotted } from "../../core/format.js";
import { enabledIf, liveText, slot } from "../../core/live.js";
import { tableOf } from "../../core/table.js";
import { watch } from "../../core/watch.js";
import { edits, hasEdits, saveEdits, setUnitRows, unitRows } from "../../state/edits.js";
import { chosen } from "../../state/library.js";
import { describeCase } from "../../state/uploads.js";
import { view } from "../../state/view.js";

/** @type {[key: string, heading: string, kind?: "words" | "flag"][]} */
const COLUMNS = [
  ["name", "Name", "words"],
  ["price_node", "Price node", "words"],
  ["p_min_mw", "Min\nMW"],
  ["p_max_mw", "Max\nMW"],
  ["cost_fixed", "Cost\n/h"],
  ["cost_linear", "Cost\n/MWh"],
  ["cost_quadratic", "Cost\n/MW²h"],
  ["ramp_up_mw_per_h", "Ramp ↑\nMW/h"],
  ["ramp_down_mw_per_h", "Ramp ↓\nMW/h"],
  ["initial_mw", "Initial\nMW"],
  ["committable", "May\nstop", "flag"],
  ["start_cost", "Start\ncost"],
  ["min_up_h", "Min up\nh"],
  ["min_down_h", "Min off\nh"],
  ["initial_status_h", "On for\nh (off: −)"],
  ["bus", "Bus"],
  ["cost_points", "Cost curve\nMW:cost", "words"],
];

/** @param {number} row @param {(typeof COLUMNS)[number]} column */
function cell(row, [key, heading, kind]) {
  const value = unitRows()[row][key];
  const look =
    kind === "flag"
      ? { type: "checkbox", checked: value === true }
      : { type: "text", value: value ?? "", class: kind };
  const input = h("input", {
    ...look,
    "aria-label": `${heading.replace("\n", " ")}, unit ${row + 1}`,
    "data-key": `${row + 1}:${key}`,
    autocomplete: "off",
  });
  input.addEventListener("input", () => {
    setUnitRows(
      unitRows().with(row, { ...unitRows()[row], [key]: kind === "flag" ? input.checked : input.value }),
    );
  });
  return input;
}

function editableTable() {
  const rows = unitRows().map((_, row) => [
    ...COLUMNS.map((column) => cell(row, column)),
    button("Remove", () => setUnitRows(unitRows().toSpliced(row, 1)), {
      class: "link",
      "aria-label": `Remove unit ${row + 1}`,
      "data-key": `remove-${row}`,
    }),
  ]);
  return tableOf("Units table", {
    columns: [...COLUMNS.map(([, heading]) => heading), "Row"],
    rows,
    textColumns: 2,
  });
}

function refusal() {
  return edits.refusal?.caseId === view.case ? edits.refusal.error : null;
}

/** @param {HTMLElement} table @param {HTMLElement} problem */
function markRefusal(table, problem) {
  table.querySelector(".complaint")?.remove();
  const marked = table.querySelector("[aria-invalid]");
  for (const name of ["aria-invalid", "aria-describedby"]) marked?.removeAttribute(name);
  const error = refusal();
  const key = `${error?.place.row}:${error?.place.column}`;
  const input = table.querySelector(`[data-key="${CSS.escape(key)}"]`);
  problem.textContent = error && !input ? error.message : "";
  if (!error || !input) return;
  const text = h("p", { class: "problem", id: "cell-problem", role: "alert" }, error.message);
  input
    .closest("tr")
    ?.after(h("tr", { class: "complaint" }, h("td", { colspan: COLUMNS.length + 1, class: "words" }, text)));
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", text.id);
  focusKey(table, key);
}

function caption() {
  const fleet = chosen.case.value;
  if (!fleet) return "";
  const load = fleet.periods
    ? `load for ${counted(fleet.periods, "period")}`
    : "no load, so units sell freely";
  return dotted(
    fleet.name,
    describeCase(fleet),
    load,
    fleet.areas.length > 0 && counted(fleet.areas.length, "area"),
  );
}

export function unitsCard() {
  const table = h("div", { class: "editor" });
  const problem = h("p", { class: "problem", role: "alert" });
  let discards = 0;
  // Typing must not rebuild the table under the cursor.
  const shape = () => [chosen.case.value, unitRows().length, discards, view.tab === "data"];
  watch(shape, () => refill(table, view.tab === "data" && editableTable()));
  watch(
    () => [refusal(), ...shape()],
    () => markRefusal(table, problem),
  );
  function discard() {
    discards++;
    setUnitRows(null);
  }
  const actions = h(
    "div",
    { class: "row" },
    enabledIf(() => hasEdits() && !edits.saving, button("Save and solve", saveEdits, { class: "primary" })),
    enabledIf(hasEdits, button("Discard changes", discard)),
    button("Add a unit", () => setUnitRows([...unitRows(), { name: `Unit ${unitRows().length + 1}` }])),
    h("a", { href: "/api/case-template.xlsx", download: true }, "Get the template workbook"),
  );
  const notes = slot(
    () => [chosen.case.value],
    () => bullets(chosen.case.value?.notes ?? []),
  );
  return card(
    "Units table",
    { class: "card full", "aria-label": "Units editor" },
    liveText("p", { class: "caption" }, caption),
    table,
    problem,
    notes,
    actions,
  );
}
