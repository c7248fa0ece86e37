// The main view: the schedule, what it risks, and the file to submit.

import { h } from "../../core/dom.js";
import { shownIf } from "../../core/live.js";
import { watch } from "../../core/watch.js";
import { dispatchFigure } from "../../charts/dispatch.js";
import { positionFigure } from "../../charts/position.js";
import { nodesOf, pricesFigure } from "../../charts/prices.js";
import { profitsFigure } from "../../charts/profits.js";
import { storedFigure, storesOf } from "../../charts/stored.js";
import { unitsFigure } from "../../charts/units.js";
import { frontier, solve } from "../../state/answers.js";
import { goneUploads } from "../../state/library.js";
import { update, view } from "../../state/view.js";
import { assetsCard } from "./assets.js";
import { blocksCard, clearingCard, curveCard } from "./bid.js";
import { named, picker, resultCard, unitPicker } from "./cards.js";
import { exportCard } from "./export.js";
import { forecastCard } from "./forecast.js";
import { frontierCard } from "./frontier.js";
import { roundedCard } from "./rounded.js";
import { warnings } from "./warnings.js";

/** @import {Choices} from "../../controls/inputs.js" */

function unitsCard() {
  return resultCard("units", "Each unit's output", (result) => unitsFigure(result, view.shown_unit), {
    inputs: () => [solve.result, view.shown_unit],
    tools: [unitPicker("Unit shown")],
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
    clearingCard(),
    blocksCard(),
    unitsCard(),
    curveCard(),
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
