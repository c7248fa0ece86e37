// Boxes for the names and codes that a market's file needs.

import { bullets, h, labelled, newId } from "../core/dom.js";
import { formOf } from "../core/forms.js";
import { slot } from "../core/live.js";
import { tableOf } from "../core/table.js";
import { always } from "../core/watch.js";
import { solve } from "../state/answers.js";
import { declared } from "../state/declared.js";
import { layoutName } from "../state/file.js";
import { EVERY, identifier, keysOf, setIdentifier } from "../state/identifiers.js";

/** @typedef {[name: string, Identifier]} Named */

/** @param {Named} named */
function titleOf([name, { needed_for }]) {
  const words = name.replaceAll("_", " ").replace(/\b(eic|fip|fop)\b/g, (code) => code.toUpperCase());
  const optional = needed_for.includes(formOf(solve.result)) ? "" : " (optional)";
  return words[0].toUpperCase() + words.slice(1) + optional;
}

/** @param {string} name @param {string} key @param {Json} attributes */
function box(name, key, attributes) {
  const input = h("input", {
    type: "text",
    name,
    "data-for": key,
    autocomplete: "off",
    spellcheck: "false",
    input: () => setIdentifier(name, key, input.value),
    ...attributes,
  });
  return input;
}

/** @param {Named} named */
function single(named) {
  const help = h("p", { class: "hint", id: newId() }, named[1].help);
  return labelled(titleOf(named), box(named[0], EVERY, { "aria-describedby": help.id }), help);
}

/** @param {Named[]} columns @param {"unit" | "node"} per @param {string[]} keys */
function table(columns, per, keys) {
  const rows = [EVERY, ...keys].map((key) => {
    const label = key === EVERY ? "Default for all" : key;
    const boxes = columns.map((named) => box(named[0], key, { "aria-label": `${titleOf(named)}, ${label}` }));
    return [key === EVERY ? h("span", { class: "hint" }, label) : label, ...boxes];
  });
  const headings = [per === "unit" ? "Unit" : "Node", ...columns.map(titleOf)];
  return [
    tableOf(`Identifiers by ${per}`, {
      columns: headings,
      rows,
      textColumns: headings.length,
    }),
    bullets(columns.map((named) => `${titleOf(named)}: ${named[1].help}`)),
  ];
}

/** @param {Result} result */
function boxes(result) {
  const all = Object.entries(declared.layouts[layoutName()].identifiers);
  const of = (/** @type {Identifier["per"]} */ per) => all.filter(([, about]) => about.per === per);
  const tables = /** @type {const} */ (["unit", "node"])
    .filter((per) => of(per).length)
    .flatMap((per) => table(of(per), per, keysOf(result, per)));
  return [of(null).length > 0 && h("div", { class: "fields" }, ...of(null).map(single)), ...tables];
}

export function identifierFields() {
  // A slider's move changes none of these, so it never takes a box from under the keyboard.
  const inputs = () => [
    layoutName(),
    formOf(solve.result),
    ...(solve.result?.units.flatMap(({ name, price_node }) => [name, price_node]) ?? []),
  ];
  const element = slot(inputs, () => solve.result && boxes(solve.result), { class: "slot identifiers" });
  always(() => {
    for (const input of element.querySelectorAll("input")) {
      const value = identifier(input.name, input.dataset.for ?? EVERY);
      if (input.value !== value) input.value = value;
    }
  });
  return element;
}
