// The cells of the units editor: a table for each kind of unit, with the columns that the engine declares.

import { button, h, options } from "../../core/dom.js";
import { dotted } from "../../core/format.js";
import { tableOf } from "../../core/table.js";
import { declared } from "../../state/declared.js";
import { setUnitRows, unitRows } from "../../state/edits.js";

// Of the columns that all kinds share, these show even while they are empty.
const ESSENTIAL = ["name", "p_max_mw", "cost_linear", "price_node"];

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

/**
 * Thermal units show their basic columns, and other kinds those that are theirs alone.
 * @param {UnitColumn} column
 * @param {string} kind
 */
function showsWhenEmpty({ name, kinds, is_basic }, kind) {
  return kind === KINDS[0] ? is_basic : kinds.length === 1 || ESSENTIAL.includes(name);
}

/** @param {UnitColumn} column @param {string} between */
const headingOf = ({ label, unit }, between) => (unit ? label + between + unit : label);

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
function controlFor(value, { type, choices }) {
  if (type === "flag") return h("input", { type: "checkbox", checked: value === true });
  if (type !== "choice") return h("input", { type: "text", value: value ?? "", class: type });
  const listed = choices.map((choice) => /** @type {[string, string]} */ ([choice, choice]));
  return h("select", { class: "compact" }, ...options(listed, String(value)));
}

/** @param {number} row @param {UnitColumn} column */
function cell(row, column) {
  const control = controlFor(unitRows()[row][column.name], column);
  control.ariaLabel = `${headingOf(column, " ")}, unit ${row + 1}`;
  control.autocomplete = "off";
  Object.assign(control.dataset, { key: `${row + 1}:${column.name}`, column: column.name });
  control.addEventListener("input", () => {
    const value = "checked" in control && column.type === "flag" ? control.checked : control.value;
    const unit = { ...unitRows()[row], [column.name]: value };
    setUnitRows(unitRows().with(row, column.name === "kind" ? ownCells(unit) : unit));
  });
  return control;
}

/** @param {string} kind @param {number[]} rows @param {boolean} showsAll */
function tableOfKind(kind, rows, showsAll) {
  const inUse = (/** @type {UnitColumn} */ { name }) =>
    name !== "kind" && rows.some((row) => unitRows()[row][name]);
  const columns = columnsOf(kind).filter((one) => showsAll || showsWhenEmpty(one, kind) || inUse(one));
  const remove = (/** @type {number} */ row) =>
    button("Remove", () => setUnitRows(unitRows().toSpliced(row, 1)), {
      class: "link",
      "aria-label": `Remove unit ${row + 1}`,
      "data-key": `remove-${row}`,
    });
  return tableOf(wordsOf(kind).title, {
    columns: [...columns.map((column) => headingOf(column, "\n")), "Row"],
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
