// What the charts of the result on screen have in common.

import { shownIf } from "../../core/live.js";
import { chartCard } from "../../charts/card.js";
import { liveSelect } from "../../controls/inputs.js";
import { isCurrent, solve } from "../../state/answers.js";
import { update, view } from "../../state/view.js";

/** @import {Chart} from "../../charts/card.js" */
/** @import {Choices} from "../../controls/inputs.js" */

/**
 * @param {string} id
 * @param {string} title
 * @param {(result: Result) => Figure | null} draw
 * @param {Partial<Chart>} [more]
 */
export function resultCard(id, title, draw, more) {
  const figure = () => solve.result && draw(solve.result);
  return chartCard({ id, title, figure, inputs: () => [solve.result], stale: () => !isCurrent(), ...more });
}

/**
 * A list that picks what a chart shows. A pick that the result does not have counts as the first.
 * @param {"shown_unit" | "shown_node" | "shown_position" | "shown_period" | "shown_group"} key
 * @param {string} label
 * @param {(result: Result) => Choices} choicesIn
 */
export function picker(key, label, choicesIn) {
  const choices = () => (solve.result ? choicesIn(solve.result) : []);
  const current = () => (choices().find(([value]) => value === view[key]) ?? choices()[0])?.[0] ?? "";
  const select = liveSelect(choices, current, (value) => update({ [key]: value || null }), {
    "aria-label": label,
    class: "compact",
  });
  return shownIf(() => choices().length > 1, select);
}

/** @param {string[]} names @returns {Choices} */
export const named = (names) => names.map((name) => [name, name]);

/** @param {string} label */
export function unitPicker(label) {
  return picker("shown_unit", label, ({ units }) => [
    ["", "All units"],
    ...named(units.map(({ name }) => name)),
  ]);
}
