// Step three: the file to submit.

import { bullets, button, card, h } from "../../core/dom.js";
import { enabledIf, liveText, shownIf, slot } from "../../core/live.js";
import { selectField, typedField } from "../../controls/inputs.js";
import { solve } from "../../state/answers.js";
import { download, downloadPath, lastDownload } from "../../state/download.js";
import { view } from "../../state/view.js";

function explanation() {
  if (view.layout === "schedule") return "A row for each unit and period, with its node and expected price.";
  if (view.layout === "hours-across")
    return "A row for each unit and a column for each period, like the table below.";
  return [
    "The profit and risk figures cover the schedule, not the offer curve.",
    "The scheduled MW are offered at the floor and spare capacity at marginal cost, in at most 10 steps. Set the floor and the cap for your market.",
    solve.result?.load_mw ? "Spare capacity is not checked against the load or the lines." : "",
  ].join(" ");
}

function caveats() {
  return lastDownload.path === downloadPath(view.layout) ? lastDownload.notes : null;
}

export function exportCard() {
  const offers = () => view.layout === "offers";
  return card(
    "File to submit",
    { class: "card export" },
    h(
      "div",
      { class: "fields" },
      selectField("Layout", "layout", [
        ["schedule", "Schedule"],
        ["hours-across", "Hours across"],
        ["offers", "Offer curves"],
      ]),
      selectField("Dialect", "dialect", [
        ["standard", "Standard: 12.5 and commas"],
        ["european", "European: 12,5 and semicolons"],
      ]),
      shownIf(offers, typedField("Price floor (per MWh)", "price_floor", {}, offers)),
      shownIf(offers, typedField("Price cap (per MWh)", "price_cap", {}, offers)),
      typedField("Round to (MW)", "precision_mw"),
    ),
    shownIf(() => !(offers() && caveats()), liveText("p", { class: "hint" }, explanation)),
    slot(
      () => [caveats()],
      () => bullets(caveats() ?? []),
      { "aria-live": "polite" },
    ),
    h(
      "div",
      { class: "row" },
      enabledIf(
        () => downloadPath(view.layout),
        button("Download this file", () => download(view.layout)),
      ),
    ),
  );
}
