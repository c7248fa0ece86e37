import { bullets, button, h } from "../../core/dom.js";
import { slot } from "../../core/live.js";
import { always } from "../../core/watch.js";
import { chartCard } from "../../charts/card.js";
import { frontierFigure } from "../../charts/frontier.js";
import { progressOf } from "../../controls/progress.js";
import { frontier, isCurrent, solve } from "../../state/answers.js";

import { update, view } from "../../state/view.js";

/** @param {string} sweep @param {string} label */
function sweepButton(sweep, label) {
  const element = button(label, () => update({ sweep }));
  always(() => element.setAttribute("aria-pressed", String(view.sweep === sweep)));
  return element;
}

/** The present schedule belongs on the curve only if both are for the same data. */
function currentPoint() {
  const keys = ["case_id", "prices_id", "forecast_id"];
  return keys.every((key) => solve.answer?.request[key] === frontier.answer?.request[key])
    ? solve.result
    : null;
}

/** What holds for some of the curve's points, but not for the present schedule: a time limit, say. */
function ownWarnings() {
  if (frontier.status !== "done") return [];
  const shared = solve.result?.notices.map(({ message }) => message) ?? [];
  const own = frontier.result?.notices.filter(({ message }) => !shared.includes(message)) ?? [];
  // Each point words its warning with its own figures; one of a kind is enough.
  return [...new Map(own.map(({ code, message }) => [code, `At some points: ${message}`])).values()];
}

export function frontierCard() {
  return chartCard({
    id: "frontier",
    title: "Profit–risk frontier",
    inputs: () => [frontier.result, solve.result],
    figure: () => frontier.result && frontierFigure(frontier.result, currentPoint(), update),
    stale: () => frontier.status !== "done" || !isCurrent(),
    onPoint: (point) => point.customdata && update(point.customdata),
    tools: [
      h(
        "div",
        { class: "segments", role: "group", "aria-label": "Frontier along" },
        sweepButton("weight", "Weight"),
        sweepButton("beta", "β and δ"),
      ),
    ],
    footer: h(
      "div",
      {},
      progressOf(frontier, "frontier"),
      slot(
        () => [ownWarnings().join()],
        () => bullets(ownWarnings()),
      ),
    ),
  });
}
