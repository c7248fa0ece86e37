import { h } from "./dom.js";

/**
 * A table that scrolls inside its card, by keyboard too. A short row's last cell spans the rest.
 * @param {string} label
 * @param {Table} table
 */
export function tableOf(label, { columns, rows, total, textColumns = 1 }) {
  /** @param {number} index */
  const align = (index) => index < textColumns && "words";
  /** @param {Child} content @param {number} index @param {Child[]} row */
  function cell(content, index, row) {
    if (index === 0) return h("th", { scope: "row", class: "words" }, content);
    const span = index === row.length - 1 ? columns.length - index : 1;
    return h("td", span > 1 ? { colspan: span, class: "words remark" } : { class: align(index) }, content);
  }
  const head = h(
    "tr",
    {},
    ...columns.map((name, index) => h("th", { scope: "col", class: align(index) }, name)),
  );
  const body = h("tbody", {}, ...rows.map((row) => h("tr", {}, ...row.map(cell))));
  const foot = total && h("tfoot", {}, h("tr", {}, ...total.map(cell)));
  return h(
    "div",
    { class: "scroller", tabindex: 0, role: "group", "aria-label": label, "data-key": label },
    h("table", { "aria-label": label }, h("thead", {}, head), body, foot),
  );
}

/**
 * Rows from columns of numbers.
 * @param {string[]} labels
 * @param {(number | null)[][]} columns
 * @param {(value: number | null) => string} format
 */
export function rowsOf(labels, columns, format) {
  return labels.map((label, row) => [label, ...columns.map((column) => format(column[row]))]);
}

/** A cell's text above a quieter line. @param {string} first @param {string} second */
export function twoLines(first, second) {
  return h("div", { class: "two-lines" }, first, h("p", { class: "hint" }, second));
}
