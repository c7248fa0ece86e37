// Every method on the same data and settings, side by side.

import { button, card, h } from "../core/dom.js";
import { amount, counted, duration, gap, number, percent, signed, withUnit } from "../core/format.js";
import { shownIf, slot } from "../core/live.js";
import { methodAdvice, methodName, methodTitle } from "../core/methods.js";
import { tableOf, twoLines } from "../core/table.js";
import { always } from "../core/watch.js";
import { chartCard } from "../charts/card.js";
import { convergenceFigure } from "../charts/convergence.js";
import { seriesColour } from "../charts/style.js";
import { totalsFigure } from "../charts/totals.js";
import { progressOf } from "../controls/progress.js";
import { noticeBanners } from "../shell/notices.js";
import { methods } from "../state/answers.js";
import { hasDraft, methodInUse, suitsAmbiguity } from "../state/requests.js";
import { update, view } from "../state/view.js";

/** @import {Query} from "../state/query.js" */

/** Never an answer to earlier settings: rows must compare. @param {string} method */
function resultOf(method) {
  const query = methods.get(method);
  return query?.status === "done" ? query.result : null;
}

const results = () => [...methods.keys()].map(resultOf);

/** @param {string} method @param {Result} result */
function figures(method, result) {
  const exact = resultOf("dro")?.expected_profit;
  const difference =
    exact && method !== "dro"
      ? signed((result.expected_profit - exact) / Math.abs(exact), (value) => percent(value, 2))
      : "–";
  const use = button("Use", () => update({ method, tab: "schedule" }), {
    class: "link",
    "aria-label": `Use ${methodName(method)}`,
  });
  return [
    amount(result.expected_profit),
    amount(result.worst_case_cvar),
    difference,
    amount(result.objective),
    number(result.energy_mwh),
    gap(result.gap),
    duration(result.seconds),
    method === methodInUse() ? "In use" : use,
  ];
}

/** @param {string} method @param {Query<Result>} query @param {HTMLElement} progress */
function row(method, query, progress) {
  const result = resultOf(method);
  const parts = result?.parts ? `, ${counted(result.parts, method === "app1" ? "part" : "area")}` : "";
  const name = twoLines(methodTitle(method) + parts, methodAdvice(method));
  if (result) return [name, ...figures(method, result)];
  if (!suitsAmbiguity(method))
    return [
      name,
      "It belongs to the paper's moment set: take the worst case over any pattern to compare it.",
    ];
  // A method that refuses the input would refuse it again.
  if (query.error?.code === "input" || query.error?.code === "limit") return [name, query.error.message];
  return [name, query.status === "idle" ? "Waiting" : progress];
}

function comparison() {
  const progress = [...methods].map(([method, query]) => progressOf(query, `${methodName(method)} solve`));
  function table() {
    const currency = results().find(Boolean)?.currency ?? null;
    const columns = [
      "Method",
      withUnit("Expected profit", currency),
      withUnit("Worst-case CVaR", currency),
      "Profit against DR-CVaR",
      "Its own score (objective)",
      "Energy (MWh)",
      "Short of its best by at most",
      "Time",
      "Choice",
    ];
    return tableOf("Methods compared", {
      columns,
      rows: [...methods].map(([method, query], index) => row(method, query, progress[index])),
    });
  }
  const caption =
    "Compare the rows by expected profit and worst-case CVaR, which are measured alike for every schedule. A method's own score is what it maximised, under its own view of risk, and does not compare.";
  const body = slot(
    () => [...results(), ...[...methods.values()].map(({ status }) => status), view.method, view.ambiguity],
    table,
  );
  const element = card(
    "Methods side by side",
    { class: "card full" },
    h("p", { class: "caption" }, caption),
    body,
  );
  always(() => element.classList.toggle("stale", hasDraft()));
  return element;
}

function schedules() {
  return [...methods.keys()].flatMap((method, index) => {
    const result = resultOf(method);
    return result ? [{ label: methodName(method), result, tint: seriesColour(index, methods.size) }] : [];
  });
}

/** What a method warns of, beyond what the exact one does. */
function ownNotices() {
  const shared = resultOf("dro")?.notices.map(({ message }) => message) ?? [];
  const own = schedules().flatMap(({ label, result }) =>
    result.notices
      .filter(({ message }) => !shared.includes(message))
      .map(({ code, message, severity }) => ({
        code: `${label} ${code}`,
        message: `${label}: ${message}`,
        remedy: null,
        severity,
      })),
  );
  return noticeBanners(own);
}

export function methodsView() {
  const admm = methods.get("app2-admm");
  const rounds = () => resultOf("app2-admm")?.rounds ?? admm?.running?.progress_detail?.rounds;
  const totals = chartCard({
    id: "methods",
    title: "Their schedules",
    inputs: results,
    figure: () => totalsFigure(schedules()),
    stale: hasDraft,
  });
  const convergence = chartCard({
    id: "admm",
    title: "ADMM's convergence",
    inputs: () => [rounds()],
    figure: () => convergenceFigure(rounds() ?? []),
    stale: hasDraft,
  });
  const notes = slot(results, ownNotices, { class: "messages full" });
  return [
    h(
      "div",
      { class: "grid fitted" },
      comparison(),
      notes,
      totals,
      shownIf(() => rounds()?.length, convergence),
    ),
  ];
}
