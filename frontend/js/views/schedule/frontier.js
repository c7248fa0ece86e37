import { bullets, h } from "../../core/dom.js";
import { sameJson } from "../../core/json.js";
import { slot } from "../../core/live.js";
import { chartCard } from "../../charts/card.js";
import { frontierFigure } from "../../charts/frontier.js";
import { segments } from "../../controls/inputs.js";
import { progressOf } from "../../controls/progress.js";
import { frontier, isCurrent, solve } from "../../state/answers.js";
import { viewOfInputs } from "../../state/sources.js";
import { update } from "../../state/view.js";

/** The present schedule belongs on the curve only if both are for the same data. */
function currentPoint() {
  const [own, curve] = [solve, frontier].map(({ answer }) => viewOfInputs(answer?.request ?? {}));
  return sameJson(own, curve) ? solve.result : null;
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
      segments("Frontier along", "sweep", [
        ["weight", "Weight"],
        ["beta", "β and δ"],
      ]),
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
