// The main view: the schedule, what it risks, and the file to submit.

import { h } from "../../core/dom.js";
import { shownIf } from "../../core/live.js";
import { watch } from "../../core/watch.js";
import { chartCard } from "../../charts/card.js";
import { dispatchFigure } from "../../charts/dispatch.js";
import { positionFigure } from "../../charts/position.js";
import { nodesOf, pricesFigure } from "../../charts/prices.js";
import { profitsFigure } from "../../charts/profits.js";
import { storedFigure, storesOf } from "../../charts/stored.js";
import { unitsFigure } from "../../charts/units.js";
import { liveSelect } from "../../controls/inputs.js";
import { frontier, isCurrent, solve } from "../../state/answers.js";
import { goneUploads } from "../../state/library.js";
import { update, view } from "../../state/view.js";
import { assetsCard } from "./assets.js";
import { exportCard } from "./export.js";
import { forecastCard } from "./forecast.js";
import { frontierCard } from "./frontier.js";
import { roundedCard } from "./rounded.js";
import { warnings } from "./warnings.js";

/** @import {Chart} from "../../charts/card.js" */
/** @import {Choices} from "../../controls/inputs.js" */

/**
 * @param {string} id
 * @param {string} title
 * @param {(result: Result) => Figure | null} draw
 * @param {Partial<Chart>} [more]
 */
function resultCard(id, title, draw, more) {
  const figure = () => solve.result && draw(solve.result);
  return chartCard({ id, title, figure, inputs: () => [solve.result], stale: () => !isCurrent(), ...more });
}

/**
 * A list that picks what a chart shows. A pick that the result does not have counts as the first.
 * @param {"shown_unit" | "shown_node" | "shown_position"} key
 * @param {string} label
 * @param {(result: Result) => Choices} choicesIn
 */
function picker(key, label, choicesIn) {
  const choices = () => (solve.result ? choicesIn(solve.result) : []);
  const current = () => (choices().find(([value]) => value === view[key]) ?? choices()[0])?.[0] ?? "";
  const select = liveSelect(choices, current, (value) => update({ [key]: value || null }), {
    "aria-label": label,
    class: "compact",
  });
  return shownIf(() => choices().length > 1, select);
}

/** @param {string[]} names @returns {Choices} */
const named = (names) => names.map((name) => [name, name]);

function unitsCard() {
  return resultCard("units", "Each unit's output", (result) => unitsFigure(result, view.shown_unit), {
    inputs: () => [solve.result, view.shown_unit],
    tools: [
      picker("shown_unit", "Unit shown", ({ units }) => [
        ["", "All units"],
        ...named(units.map(({ name }) => name)),
      ]),
    ],
    onPoint: (point) =>
      point.data.type === "heatmap" && update({ shown_unit: solve.result?.units[point.y].name }),
  });
}

function pricesCard() {
  return resultCard("prices", "Prices for the day", (result) => pricesFigure(result, view.shown_node), {
    inputs: () => [solve.result, view.shown_node],
    tools: [picker("shown_node", "Node shown", (result) => named(nodesOf(result)))],
  });
}

function storedCard() {
  return shownIf(
    () => solve.result && storesOf(solve.result).length,
    resultCard("stored", "Stored energy", storedFigure),
  );
}

function positionCard() {
  /** @param {Result} result @returns {Choices} */
  const nodes = (result) =>
    nodesOf(result).length > 1 ? [["", "All nodes"], ...named(nodesOf(result))] : [];
  const card = resultCard(
    "position",
    "Net position",
    (result) => positionFigure(result, view.shown_position),
    {
      inputs: () => [solve.result, view.shown_position],
      tools: [picker("shown_position", "Node of the position", nodes)],
    },
  );
  return shownIf(() => solve.result?.contracts?.length, card);
}

export function scheduleView() {
  const charts = h(
    "div",
    { class: "grid" },
    resultCard("dispatch", "Dispatch", dispatchFigure),
    shownIf(() => !goneUploads().length && frontier.error?.code !== "read_only", frontierCard()),
    unitsCard(),
    pricesCard(),
    storedCard(),
    positionCard(),
    resultCard("profits", "Profit over the samples", profitsFigure),
    forecastCard(),
    assetsCard(),
    exportCard(),
    roundedCard(),
  );
  // A long fleet's map takes the height of two charts.
  watch(
    () => [solve.result, view.shown_unit],
    () => charts.classList.toggle("long-fleet", (solve.result?.units.length ?? 0) > 30 && !view.shown_unit),
  );
  return [warnings(), charts];
}
