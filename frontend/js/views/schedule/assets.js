// Where the expected profit comes from, and what it costs.

import { card, h } from "../../core/dom.js";
import { amount, withUnit } from "../../core/format.js";
import { shownIf, slot } from "../../core/live.js";
import { tableOf } from "../../core/table.js";
import { always } from "../../core/watch.js";
import { sum } from "../../charts/periods.js";
import { isCurrent, solve } from "../../state/answers.js";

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

/** @param {AssetProfit[]} assets @param {string | null} currency */
function contents(assets, currency) {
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
    h("p", { class: "caption" }, withUnit("Revenue less each cost, at the expected prices", currency)),
    tableOf("Profit by asset, in numbers", { columns, rows, total }),
    h("p", { class: "hint" }, [...kinds].flatMap((kind) => MEANINGS[kind] ?? []).join(" ")),
  ];
}

export function assetsCard() {
  const assets = () => solve.result?.profit_by_asset;
  const body = slot(
    () => [solve.result],
    () => solve.result?.profit_by_asset && contents(solve.result.profit_by_asset, solve.result.currency),
  );
  const element = card("Profit by asset", { id: "assets" }, body);
  always(() => element.classList.toggle("stale", !isCurrent()));
  return shownIf(assets, element);
}
