// The schedule as the files hold it. The server does the rounding, so the two cannot differ.

import { button, card, h } from "../../core/dom.js";
import { answersToPrice } from "../../core/forms.js";
import { slot } from "../../core/live.js";
import { tableOf } from "../../core/table.js";
import { always } from "../../core/watch.js";
import { periodLabels } from "../../charts/periods.js";
import { rounded, solve } from "../../state/answers.js";
import { downloadPath } from "../../state/download.js";

/** @param {Result} result @param {Rounded} file */
function contents(result, { schedule, precision_mw, notes }) {
  const decimals = precision_mw.toFixed(6).replace(/0+$/, "").split(".")[1].length;
  const rows = result.units.map(({ name }) => [
    name,
    ...schedule[name].map((mw, period) =>
      result.is_on[name][period]
        ? mw.toFixed(decimals)
        : h("span", { class: "off" }, mw.toFixed(decimals), h("span", { class: "unseen" }, " off")),
    ),
  ]);
  const clock = result.timezone ? ` Times are period starts in ${result.timezone}.` : "";
  const off = result.units.some(({ name }) => result.is_on[name].includes(false))
    ? " Grey figures mark a unit that is off."
    : "";
  const what = answersToPrice(result)
    ? "The MW that the bid clears if prices come as expected, exactly as in the schedule CSV"
    : "MW, exactly as in the file";
  return [
    h("p", { class: "caption" }, `${what}.${clock}${off}`),
    tableOf("Schedule in MW", { columns: ["Unit", ...periodLabels(result)], rows }),
    h("p", { class: "hint" }, notes.join(" ")),
  ];
}

export function roundedCard() {
  /** The last table stays, dimmed, until the next has come. @type {[Result, Rounded] | null} */
  let shown = null;
  always(() => {
    if (solve.result && rounded.value && rounded.value !== shown?.[1]) shown = [solve.result, rounded.value];
  });
  const failure = () => [
    h("p", { class: "problem", role: "alert" }, rounded.error?.message),
    button("Try again", () => rounded.retry()),
  ];
  const body = slot(
    () => [shown, rounded.error],
    () => (rounded.error ? failure() : shown && contents(...shown)),
    { class: "slot" },
  );
  const element = card("Schedule", { class: "card full dense", id: "rounded", tabindex: -1 }, body);
  always(() =>
    element.classList.toggle("stale", !rounded.error && !(rounded.value && downloadPath("schedule"))),
  );
  return element;
}
