// Where the expected profit comes from, and what it costs.

import { card, h } from "../../core/dom.js";
import { amount, withUnit } from "../../core/format.js";
import { answersToPrice } from "../../core/forms.js";
import { shownIf, slot } from "../../core/live.js";
import { tableOf } from "../../core/table.js";
import { always, changed, watch } from "../../core/watch.js";
import { sum } from "../../charts/periods.js";
import { isCurrent, solve } from "../../state/answers.js";

// Laying the table out must not hold up the charts while a slider moves.
const AFTER_THE_CHARTS_MS = 150;

/** @type {[key: Exclude<keyof AssetProfit, "name" | "kind">, heading: string][]} */
const PARTS = [
  ["revenue", "Revenue"],
  ["fuel", "Fuel"],
  ["carbon", "Carbon"],
  ["starts", "Starts"],
  ["other_cost", "Other cost"],
  ["profit", "Profit"],
];

/** @type {Record<string, string>} */
const MEANINGS = {
  storage: "A store's revenue is what it sells less what it pays to charge.",
  contract: "A contract's revenue is its gain or loss against the spot price.",
};

/** @param {AssetProfit[]} assets @param {Result} result */
function contents(assets, result) {
  const basis = answersToPrice(result)
    ? "on average over what clears on each sample"
    : "at the expected prices";
  const parts = PARTS.filter(
    ([key]) => ["revenue", "profit"].includes(key) || assets.some((one) => one[key]),
  );
  const kinds = new Set(assets.map(({ kind }) => kind));
  const rows = assets.map((asset) => [
    h("span", {}, asset.name, kinds.size > 1 && h("span", { class: "hint" }, ` ${asset.kind}`)),
    ...parts.map(([key]) => (asset[key] || key === "profit" ? amount(asset[key]) : "–")),
  ]);
  const total = ["Total", ...parts.map(([key]) => amount(sum(assets.map((asset) => asset[key]))))];
  const columns = ["Asset", ...parts.map(([, heading]) => heading)];
  return [
    h("p", { class: "caption" }, withUnit(`Revenue less each cost, ${basis}`, result.currency)),
    tableOf("Profit by asset, in numbers", { columns, rows, total }),
    h("p", { class: "hint" }, [...kinds].flatMap((kind) => MEANINGS[kind] ?? []).join(" ")),
  ];
}

export function assetsCard() {
  /** @type {Result | null} */
  let shown = null;
  let timer = 0;
  function catchUp() {
    shown = solve.result;
    changed();
  }
  watch(
    () => [solve.result],
    () => {
      clearTimeout(timer);
      timer = setTimeout(catchUp, AFTER_THE_CHARTS_MS);
    },
  );
  const body = slot(
    () => [shown],
    () => shown?.profit_by_asset && contents(shown.profit_by_asset, shown),
  );
  const element = card("Profit by asset", { id: "assets" }, body);
  always(() => element.classList.toggle("stale", !isCurrent() || shown !== solve.result));
  return shownIf(() => solve.result?.profit_by_asset, element);
}
