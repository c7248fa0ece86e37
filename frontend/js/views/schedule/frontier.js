import { button, h } from "../../core/dom.js";
import { always } from "../../core/watch.js";
import { chartCard } from "../../charts/card.js";
import { frontierFigure } from "../../charts/frontier.js";
import { progressOf } from "../../controls/progress.js";
import { frontier, solve } from "../../state/answers.js";
import { hasDraft } from "../../state/requests.js";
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

export function frontierCard() {
  return chartCard({
    id: "frontier",
    title: "Profit–risk frontier",
    inputs: () => [frontier.result, solve.result],
    figure: () => frontier.result && frontierFigure(frontier.result, currentPoint(), update),
    stale: () => frontier.status !== "done" || hasDraft(),
    onPoint: (point) => point.customdata && update(point.customdata),
    tools: [
      h(
        "div",
        { class: "segments", role: "group", "aria-label": "Frontier along" },
        sweepButton("weight", "Weight"),
        sweepButton("beta", "β and δ"),
      ),
    ],
    footer: progressOf(frontier, "frontier"),
  });
}
