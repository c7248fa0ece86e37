// An upload in one line.

import { counted, dotted, number } from "../core/format.js";

/** @param {CaseSummary} fleet */
export function describeCase({ units, capacity_mw, lines }) {
  return dotted(
    counted(units.length, "unit"),
    `${number(capacity_mw)} MW`,
    lines > 0 && counted(lines, "line"),
  );
}

/** @param {PricesSummary} prices */
export function describePrices({ kind, days, nodes, left_out }) {
  const samples = counted(days, kind === "history" ? "day" : "scenario");
  return dotted(samples, counted(nodes.length, "node"), left_out.length > 0 && `${left_out.length} left out`);
}
