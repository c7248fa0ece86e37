import { bullets, h } from "../../core/dom.js";
import { FORMS } from "../../core/forms.js";
import { sameJson } from "../../core/json.js";
import { shownIf, slot } from "../../core/live.js";
import { chartCard } from "../../charts/card.js";
import { frontierFigure } from "../../charts/frontier.js";
import { segments } from "../../controls/inputs.js";
import { progressOf } from "../../controls/progress.js";
import { frontier, frontierOfForm, isCurrent, otherFrontiers, solve } from "../../state/answers.js";
import { frontierShown } from "../../state/requests.js";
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

/** The forms whose frontiers are in, for the very settings of the bid's own. */
function forms() {
  const own = frontier.answer;
  if (frontierShown() !== "forms" || own?.job.result.sweep !== "weight") return null;
  return [...otherFrontiers].flatMap(([form, { answer }]) => {
    const matches = sameJson(answer?.request, frontierOfForm(own.request, form));
    const found = form === own.request.bid ? own : matches && answer;
    return found ? [{ form, points: found.job.result.points }] : [];
  });
}

/** The forms that are still to come, or never will. */
function missingForms() {
  return [...otherFrontiers].map(([form, { status, error }]) => {
    const { name } = FORMS[form];
    if (error) return h("p", { class: "hint" }, `${name}: not drawn. ${error.message}`);
    const text = `Adding ${name.toLowerCase()}`;
    return status === "working" && h("p", { class: "hint row" }, text, h("progress", { "aria-label": text }));
  });
}

export function frontierCard() {
  const others = [...otherFrontiers.values()];
  return chartCard({
    id: "frontier",
    title: "Profit–risk frontier",
    inputs: () => [frontier.result, solve.result, frontierShown(), ...others.map(({ result }) => result)],
    figure: () => frontier.result && frontierFigure(frontier.result, forms(), currentPoint(), update),
    stale: () => frontier.status !== "done" || !isCurrent(),
    onPoint: (point) => point.customdata && update(point.customdata),
    tools: [
      segments(
        "Frontier along",
        "sweep",
        [
          ["weight", "Weight"],
          ["beta", "β and δ"],
          ["forms", "Bid forms"],
        ],
        frontierShown,
      ),
    ],
    footer: h(
      "div",
      {},
      progressOf(frontier, "frontier"),
      shownIf(
        () => frontier.answer?.request.look_ahead_h,
        h(
          "p",
          { class: "hint" },
          "A line can bend back, since these figures leave out what the look-ahead gains after the day.",
        ),
      ),
      slot(() => others.map(({ status }) => status), missingForms),
      slot(
        () => [ownWarnings().join()],
        () => bullets(ownWarnings()),
      ),
    ),
  });
}
