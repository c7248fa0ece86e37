// One day of the ledger: its bids, what cleared, and what each asset earned.

import { bullets, button, card, h } from "../../core/dom.js";
import { dotted, moment, number, signed, withUnit } from "../../core/format.js";
import { FORMS } from "../../core/forms.js";
import { call, pathOf } from "../../core/http.js";
import { liveText, shownIf, slot } from "../../core/live.js";
import { tableOf, twoLines } from "../../core/table.js";
import { chartCard } from "../../charts/card.js";
import { sum } from "../../charts/periods.js";
import { attempt } from "../../state/remarks.js";
import { viewOfJob } from "../../state/requests.js";
import { update } from "../../state/view.js";
import { ofDay, shownDay } from "../state/ledger.js";
import { fileLink } from "../state/submitting.js";
import { fullDay, whenAndWho } from "../words.js";
import { clearedFigure, outturnFigure } from "./figures.js";

/** @param {number | null | undefined} value */
const cents = (value) => number(value, 2);

/** @param {string} id */
async function openRun(id) {
  update({ ...viewOfJob(await call("GET", pathOf("solves", id))), run: id, tab: "schedule" });
}

/** @param {DeskBid} bid */
function bidRow(bid) {
  const standing = dotted(
    bid.is_superseded ? "Superseded" : "In force",
    FORMS[bid.form].name,
    bid.is_late && "after its prices",
  );
  const open = () => attempt(() => openRun(bid.run_id));
  return [
    twoLines(`Bid ${bid.number}`, standing),
    whenAndWho(bid.submitted_at, bid.submitted_by),
    fileLink(bid),
    cents(bid.expected_profit),
    cents(bid.promise),
    button("Open", open, { class: "link", "aria-label": `Open bid ${bid.number}`, "data-key": bid.id }),
  ];
}

/** @param {DeskBid[]} bids */
function bidsTable(bids) {
  const columns = ["Bid", "Submitted", "Exact file", "Expected", "Promise", "Run"];
  const doubts = bids.flatMap((bid) =>
    bid.doubts.map((doubt) => `Bid ${bid.number} was submitted despite a doubt: ${doubt}`),
  );
  return [tableOf("Bids of the day", { columns, rows: bids.map(bidRow), textColumns: 3 }), bullets(doubts)];
}

/** @param {Settlement} settlement */
function remarksOn({ profit, earlier_profit, file_profit, settled_at, notices }) {
  return [
    earlier_profit === null
      ? `Settled on ${moment(settled_at)}.`
      : `Settled again on ${moment(settled_at)}, at revised prices. Before that it made ${cents(earlier_profit)}.`,
    ...(cents(file_profit) === cents(profit)
      ? []
      : [`With its MW rounded as in the file, it makes ${cents(file_profit)}.`]),
    ...notices.map(({ message }) => message),
  ];
}

/** @param {Result} result @param {Settlement} settlement */
function assetsTable(result, settlement) {
  const assets = settlement.profit_by_asset;
  /** @param {number} revenue @param {number} profit @param {number | undefined} expected */
  const figures = (revenue, profit, expected) => [
    ...[revenue, revenue - profit, profit, expected].map(cents),
    expected === undefined ? cents(null) : signed(profit - expected, cents),
  ];
  const rows = assets.map(({ name, kind, revenue, profit }) => [
    h("span", {}, name, h("span", { class: "hint" }, ` ${kind}`)),
    ...figures(
      revenue,
      profit,
      result.profit_by_asset?.find((one) => one.name === name && one.kind === kind)?.profit,
    ),
  ]);
  const marks = `The promise was ${cents(result.worst_case_cvar)}, and perfect foresight makes ${cents(settlement.perfect_foresight)}.`;
  const revenue = sum(assets.map((asset) => asset.revenue));
  return [
    h("p", { class: "caption" }, `${withUnit("At the prices that came", result.currency)}. ${marks}`),
    tableOf("The day by asset", {
      columns: ["Asset", "Revenue", "Costs", "Earned", "Expected", "Difference"],
      rows,
      total: ["Total", ...figures(revenue, settlement.profit, result.expected_profit)],
    }),
    bullets(remarksOn(settlement)),
  ];
}

const inputs = () => [ofDay.run.value, ofDay.inForce.value];

/** @template T @param {(result: Result, settlement: Settlement) => T} build */
function onceSettled(build) {
  return () => {
    const [result, settlement] = [ofDay.run.value?.result, ofDay.inForce.value?.settlement];
    return result && settlement ? build(result, settlement) : null;
  };
}

export function dayCards() {
  const title = () => {
    const shown = shownDay();
    return shown ? fullDay(shown.date) : "";
  };
  const bids = slot(
    () => [ofDay.bids.value],
    () => ofDay.bids.value && bidsTable(ofDay.bids.value),
  );
  const outcome = h(
    "div",
    { class: "grid" },
    card("What each asset earned", { class: "card full" }, slot(inputs, onceSettled(assetsTable))),
    chartCard({ id: "cleared", title: "What cleared", inputs, figure: onceSettled(clearedFigure) }),
    chartCard({ id: "outturn", title: "Prices that came", inputs, figure: onceSettled(outturnFigure) }),
  );
  return h(
    "div",
    { class: "view", id: "ledger-day" },
    liveText("h2", {}, title),
    card("Submitted", {}, bids),
    shownIf(() => shownDay()?.status === "settled", outcome),
  );
}
