import { number } from "../core/format.js";
import { rowsOf } from "../core/table.js";
import { drawn, lineOf, seriesColour, seriesDash } from "./style.js";

/**
 * Named lines over one x axis, and their table.
 * @param {string} heading What x is.
 * @param {(string | number)[]} x
 * @param {{label: string, y: (number | null)[], tint?: string, line?: Json}[]} series
 * @param {number} decimals
 */
export function linesOver(heading, x, series, decimals) {
  const hovertemplate = `%{y:,.${decimals}f}`;
  const lines = series.map(({ label, y, tint, line }, index) =>
    lineOf(
      label,
      tint ?? seriesColour(index, series.length),
      { x, y, hovertemplate, mode: x.length > 1 ? "lines" : "markers" },
      { dash: seriesDash(index), ...line },
    ),
  );
  const table = () => ({
    columns: [heading, ...series.map(({ label }) => label)],
    rows: rowsOf(
      x.map(String),
      series.map(({ y }) => y),
      (value) => number(value, decimals),
    ),
  });
  return { ...drawn(lines), table };
}
