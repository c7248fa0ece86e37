// What was understood of the data, and the place to correct it.

import { card, h } from "../../core/dom.js";
import { chartCard } from "../../charts/card.js";
import { historyFigure } from "../../charts/history.js";
import { nodeMapping } from "../../controls/mapping.js";
import { chosen } from "../../state/library.js";
import { view } from "../../state/view.js";
import { datedCard } from "./dated.js";
import { pricesCard } from "./prices.js";
import { unitsCard } from "./units.js";
import { uploadsCard } from "./uploads.js";

export function dataView() {
  const history = chartCard({
    id: "history",
    title: "Prices as read",
    inputs: () => [chosen.prices.value],
    figure: () => chosen.prices.value && historyFigure(chosen.prices.value),
  });
  const mapping = card(
    "Where each unit sells",
    {},
    nodeMapping(() => view.tab === "data"),
  );
  return [
    h("div", { class: "grid" }, history, pricesCard(), mapping, uploadsCard(), datedCard(), unitsCard()),
  ];
}
