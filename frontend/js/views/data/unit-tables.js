// The cells of the units editor: a table for each kind of unit, with the columns that the engine declares.

import { button, h, options } from "../../core/dom.js";
import { dotted } from "../../core/format.js";
import { tableOf } from "../../core/table.js";
import { declared } from "../../state/declared.js";
import { setUnitRows, unitRows } from "../../state/edits.js";

// A table with more columns than this folds away those that are neither basic nor in use.
const MOST_COLUMNS = 20;
const MEASURE_IN_NAME = /^p_|_(mw_per_h|t_per_mwh|mwh|mw|h)$/g;

/** @type {Record<string, {title: string, noun: string}>} */
const KIND_WORDS = {
  thermal: { title: "Thermal units", noun: "unit" },
  storage: { title: "Stores", noun: "store" },
  renewable: { title: "Renewables", noun: "renewable" },
};

export const KINDS = declared.columns.find(({ name }) => name === "kind")?.choices ?? [];

/** @param {string} kind */
export const wordsOf = (kind) => KIND_WORDS[kind] ?? { title: kind, noun: kind };

/** Cases stored by the first release name no kind. @param {Json} unit @returns {string} */
export const kindOf = (unit) => unit.kind ?? KINDS[0];

/** @param {string} kind */
const columnsOf = (kind) => declared.columns.filter(({ kinds }) => kinds.includes(kind));

/** The measure stands under a heading, and so not in it. @param {UnitColumn} column */
function headingOf({ name }) {
  const words = name.replace(MEASURE_IN_NAME, "").replaceAll("_", " ");
  return words[0].toUpperCase() + words.slice(1);
}

/** @param {string} name A column's. */
export function helpOn(name) {
  const column = declared.columns.find((one) => one.name === name);
  return column ? dotted(column.name, column.help, `If empty: ${column.if_empty}`) : "";
}

/** A unit that changes its kind keeps only the cells that the new kind has. @param {Json} unit */
function ownCells(unit) {
  const names = columnsOf(kindOf(unit)).map(({ name }) => name);
  return Object.fromEntries(Object.entries(unit).filter(([name]) => names.includes(name)));
}

/** @param {unknown} value @param {UnitColumn} column */
function controlFor(value, { form, choices }) {
  if (form === "flag") return h("input", { type: "checkbox", checked: value === true });
  if (form !== "choice") return h("input", { type: "text", value: value ?? "", class: form });
  const listed = choices.map((choice) => /** @type {[string, string]} */ ([choice, choice]));
  return h("select", { class: "compact" }, ...options(listed, String(value)));
}

/** @param {number} row @param {UnitColumn} column */
function cell(row, column) {
  const control = controlFor(unitRows()[row][column.name], column);
  control.ariaLabel = `${`${headingOf(column)} ${column.measure}`.trim()}, unit ${row + 1}`;
  control.autocomplete = "off";
  Object.assign(control.dataset, { key: `${row + 1}:${column.name}`, column: column.name });
  control.addEventListener("input", () => {
    const value = "checked" in control && column.form === "flag" ? control.checked : control.value;
    const unit = { ...unitRows()[row], [column.name]: value };
    setUnitRows(unitRows().with(row, column.name === "kind" ? ownCells(unit) : unit));
  });
  return control;
}

/** @param {string} kind @param {number[]} rows @param {boolean} showsAll */
function tableOfKind(kind, rows, showsAll) {
  const all = columnsOf(kind);
  const inUse = (/** @type {UnitColumn} */ { name }) => name !== "kind" && rows.some((row) => unitRows()[row][name]);
  const columns = all.filter((one) => showsAll || all.length <= MOST_COLUMNS || one.is_basic || inUse(one));
  const remove = (/** @type {number} */ row) =>
    button("Remove", () => setUnitRows(unitRows().toSpliced(row, 1)), {
      class: "link",
      "aria-label": `Remove unit ${row + 1}`,
      "data-key": `remove-${row}`,
    });
  return tableOf(wordsOf(kind).title, {
    columns: [...columns.map((column) => `${headingOf(column)}\n${column.measure}`.trim()), "Row"],
    rows: rows.map((row) => [...columns.map((column) => cell(row, column)), remove(row)]),
  });
}

/** @param {boolean} showsAll Also the columns that no unit uses. */
export function unitTables(showsAll) {
  const kinds = unitRows().map(kindOf);
  return KINDS.filter((kind) => kinds.includes(kind)).flatMap((kind, _, present) => {
    const rows = kinds.flatMap((own, row) => (own === kind ? row : []));
    return [present.length > 1 && h("h4", {}, wordsOf(kind).title), tableOfKind(kind, rows, showsAll)];
  });
}
