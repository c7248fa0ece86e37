// Step one: which fleet, on which prices.

import { h } from "../core/dom.js";
import { shownIf } from "../core/live.js";
import { describeCase, describePrices } from "../state/descriptions.js";
import { chosen } from "../state/library.js";
import { mayWrite } from "../state/session.js";
import { rateRows } from "./rates.js";
import { sourcePicker } from "./sources.js";

export function dataControls() {
  return h(
    "section",
    { class: "step", "aria-label": "Data in use" },
    h(
      "div",
      { class: "step-head" },
      h("h2", {}, "Data"),
      shownIf(mayWrite, h("span", { class: "hint wide-only" }, "or drop files anywhere")),
    ),
    sourcePicker("prices", "Prices", () => chosen.prices.value && describePrices(chosen.prices.value)),
    sourcePicker("case", "Units", () => chosen.case.value && describeCase(chosen.case.value)),
    rateRows(),
  );
}
