// Which price each unit would earn. The server decides; knowing its rule lets the page ask before it refuses.

import { view } from "./view.js";

/** @param {string} name */
const plain = (name) => name.toLowerCase().trim().split(/\s+/).join(" ");

const UNNAMED_NODE = "price";

/**
 * The one node that every unit earns, where no unit need be asked about: the fleet is an example, or
 * prices that name no node meet units that name only one.
 * @param {CaseSummary} fleet
 * @param {string[]} nodes
 */
function sharedNode({ bundled, units }, nodes) {
  const named = () => new Set(units.flatMap(({ price_node }) => (price_node ? plain(price_node) : [])));
  return nodes.length === 1 && (bundled || (nodes[0] === UNNAMED_NODE && named().size <= 1))
    ? nodes[0]
    : null;
}

/** @param {CaseSummary} fleet @param {PricesSummary} prices */
export function defaultNode(fleet, prices) {
  return view.node ?? sharedNode(fleet, prices.nodes);
}

/**
 * The node that the units table gives a unit, if the prices have it.
 * @param {Json} unit
 * @param {string[]} nodes
 */
export function ownNode(unit, nodes) {
  if (nodes.length === 1 && !unit.price_node) return nodes[0];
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
  return defaultNode(fleet, prices)
    ? []
    : fleet.units.filter((unit) => !givenNode(unit) && !ownNode(unit, prices.nodes));
}
