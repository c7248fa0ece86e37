// Which price each unit would earn. The server decides; knowing its rule lets the page ask before it refuses.

import { view } from "./view.js";

/** @param {string} name */
const plain = (name) => name.toLowerCase().trim().split(/\s+/).join(" ");

/**
 * The node that the units table gives a unit, if the prices have it.
 * @param {Json} unit
 * @param {string[]} nodes
 */
export function ownNode(unit, nodes) {
  if (nodes.length === 1) return nodes[0];
  const names = unit.price_node ? [unit.price_node] : unit.bus ? [unit.bus, `bus${unit.bus}`] : [];
  for (const name of names) {
    const alike = nodes.includes(name) ? [name] : nodes.filter((node) => plain(node) === plain(name));
    if (alike.length === 1) return alike[0];
  }
  return null;
}

/** The node that the user gave to this unit alone. @param {Json} unit */
export function givenNode(unit) {
  return Object.hasOwn(view.unit_nodes, unit.name) ? view.unit_nodes[unit.name] : null;
}

/** @param {CaseSummary} fleet @param {PricesSummary} prices */
export function unmappedUnits(fleet, prices) {
  return view.node ? [] : fleet.units.filter((unit) => !givenNode(unit) && !ownNode(unit, prices.nodes));
}
