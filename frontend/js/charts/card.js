// A chart with its title, its legend, and the same numbers as a table.

import { h, refill } from "../core/dom.js";
import { orNothing, toggleButton } from "../core/live.js";
import { tableOf } from "../core/table.js";
import { theme } from "../core/theme.js";
import { always, watch } from "../core/watch.js";
import { update, view } from "../state/view.js";
import { Plot } from "./plot.js";

/**
 * @typedef {object} Chart
 * @property {string} id
 * @property {string} title
 * @property {() => unknown[]} inputs All that `figure` reads.
 * @property {() => Figure | null} figure Null while there is nothing to draw.
 * @property {() => boolean} [stale]
 * @property {(point: Json) => void} [onPoint]
 * @property {Child[]} [tools]
 * @property {Child} [footer]
 */

/** @param {Chart} chart */
export function chartCard({ id, title, inputs, figure, stale, onPoint, tools = [], footer }) {
  const plot = new Plot(onPoint);
  const caption = h("p", { class: "caption" });
  const legend = h("ul", { class: "legend" });
  let wordsShown = "";
  const table = h("div");
  const asTable = () => view.tables.includes(id);
  const flip = () =>
    update({ tables: asTable() ? view.tables.filter((other) => other !== id) : [...view.tables, id] });
  const toggle = toggleButton("Table", asTable, flip, { class: "quiet", "aria-label": `Table of ${title}` });
  const element = h(
    "section",
    { class: "card chart", id: `chart-${id}`, "aria-label": title },
    h("div", { class: "card-head" }, h("h3", {}, title), h("div", { class: "row" }, ...tools, toggle)),
    caption,
    h("div", { class: "figure" }, plot.element, legend),
    table,
    footer,
  );

  /** @param {Figure | null} shown */
  function show(shown) {
    element.dataset.shows = !shown ? "nothing" : asTable() ? "table" : "plot";
    refill(table, shown && asTable() && tableOf(`${title}, in numbers`, shown.table()));
    if (shown) plot.show(shown);
    // These seldom change with a slider, and leaving them saves laying the card out.
    const words = JSON.stringify([shown?.caption, shown?.legend]);
    if (words === wordsShown) return;
    wordsShown = words;
    caption.textContent = shown?.caption ?? "";
    refill(legend, ...(shown?.legend ?? []).map(legendItem));
  }

  watch(
    () => [...inputs(), asTable(), theme.dark],
    () => show(orNothing(figure)),
  );
  if (stale) always(() => element.classList.toggle("stale", stale()));
  return element;
}

/** @param {LegendEntry} entry */
function legendItem({ label, colour, mark }) {
  const swatch = h("span", { class: `swatch ${mark}` });
  swatch.style.color = colour;
  return h("li", { title: label }, swatch, h("span", { class: "clip" }, label));
}
