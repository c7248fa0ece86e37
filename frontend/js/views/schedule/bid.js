// The charts that only curves or blocks have.

import { shownIf } from "../../core/live.js";
import { blocksFigure, clearingFigure, groupsOf } from "../../charts/blocks.js";
import { curveFigure } from "../../charts/curve.js";
import { periodLabels } from "../../charts/periods.js";
import { solve } from "../../state/answers.js";
import { update, view } from "../../state/view.js";
import { named, picker, resultCard, unitPicker } from "./cards.js";

const groups = () => (solve.result ? groupsOf(solve.result) : []);

export function curveCard() {
  const periods = picker("shown_period", "Period of the curve", (result) =>
    result.bid?.curves ? [["", "Widest band"], ...named(periodLabels(result))] : [],
  );
  const card = resultCard(
    "curve",
    "Offer curve",
    (result) => curveFigure(result, view.shown_unit, view.shown_period),
    {
      inputs: () => [solve.result, view.shown_unit, view.shown_period],
      tools: [unitPicker("Unit of the curve"), periods],
    },
  );
  return shownIf(() => solve.result?.bid?.curves, card);
}

export function clearingCard() {
  const card = resultCard("clearing", "How often blocks clear", clearingFigure, {
    onPoint: (point) => update({ shown_group: groups()[point.x].name }),
  });
  return shownIf(() => groups().length > 1, card);
}

export function blocksCard() {
  const units = picker("shown_group", "Unit of the blocks", () =>
    groups().length > 1 ? [["", "Least certain unit"], ...named(groups().map(({ name }) => name))] : [],
  );
  const card = resultCard("blocks", "Blocks", (result) => blocksFigure(result, view.shown_group), {
    inputs: () => [solve.result, view.shown_group],
    tools: [units],
  });
  return shownIf(() => groups().length, card);
}
