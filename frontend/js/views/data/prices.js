// The reader's report on the prices in use.

import { bullets, card, facts, h, labelled, options } from "../../core/dom.js";
import { counted, day, number, some } from "../../core/format.js";
import { slot } from "../../core/live.js";
import { zoneList } from "../../controls/day.js";
import { READINGS } from "../../shell/questions.js";
import { declared } from "../../state/declared.js";
import { chosen } from "../../state/library.js";
import { upload, uploads } from "../../state/uploads.js";

/** @import {Parcel} from "../../state/uploads.js" */

const MOST_NODES_NAMED = 12;

/** @type {Record<string, string>} */
const READING_LABELS = {
  date_order: "Date order",
  stamp: "A time marks",
  time_column: "Time column",
  price_column: "Price column",
  price_unit: "Prices are",
  timezone: "Market's time zone",
  decimal: "Numbers have a",
  omitted: "Rows left out",
  zeros: "A day of zeros holds",
};

/** @param {PricesSummary} prices */
function report(prices) {
  const { nodes, first_day, last_day, period_minutes, left_out } = prices;
  const parcel = uploads.kept.get(prices.id);
  return [
    facts([
      ["Source", prices.bundled ? "Synthetic, not a real market" : prices.name],
      [prices.kind === "history" ? "Complete days" : "Scenarios", number(prices.days)],
      ["Span", first_day && last_day && `${day(first_day)} to ${day(last_day)}`],
      ["Periods", period_minutes ? `${prices.periods} of ${period_minutes} minutes` : String(prices.periods)],
      ["Currency", prices.currency ?? "Not stated"],
      ["Time zone", prices.kind === "history" ? (prices.timezone ?? "Not stated") : null],
      ["Price column", prices.price_column],
      ["Left out", left_out.length ? "See below" : "Nothing"],
    ]),
    facts([[counted(nodes.length, "node"), some(nodes, MOST_NODES_NAMED)]]),
    (left_out.length > 0 || prices.notes.length > 0) &&
      h(
        "div",
        { class: "scroller short", tabindex: 0, role: "group", "aria-label": "Notes on the prices" },
        bullets([...left_out.map(({ what, why }) => `Left out ${what}: ${why}.`), ...prices.notes]),
      ),
    parcel && readAgain(parcel),
  ];
}

/** @param {string} name @param {string | undefined} value @param {string} zoneListId */
function readingField(name, value, zoneListId) {
  const { choices, help: title } = declared.reading[name];
  const words = new Map([["", "From the file"], ...(READINGS[name] ?? [])]);
  const values = ["", ...choices.map(String)];
  const list = name === "timezone" && zoneListId;
  const control = choices.length
    ? h(
        "select",
        { name, title },
        ...options(
          values.map((one) => [one, words.get(one) ?? one]),
          value,
        ),
      )
    : h("input", { name, title, type: "text", list, value, placeholder: words.get("") });
  return labelled(READING_LABELS[name] ?? name.replaceAll("_", " "), control);
}

/** The files are still at hand, so they can be read with other options. @param {Parcel} parcel */
function readAgain(parcel) {
  const zones = zoneList();
  const fields = h(
    "div",
    { class: "fields" },
    ...Object.keys(declared.reading).map((name) => readingField(name, parcel.options[name], zones.id)),
  );
  /** @param {Event} event */
  function submit(event) {
    event.preventDefault();
    const given = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
    upload({ ...parcel, options: Object.fromEntries(given) });
  }
  const form = h(
    "form",
    { submit, class: "slot" },
    fields,
    zones,
    h("div", {}, h("button", {}, "Read again")),
  );
  return h("details", {}, h("summary", {}, "Read these files another way"), form);
}

export function pricesCard() {
  return card(
    "What was understood",
    {},
    slot(
      () => [chosen.prices.value],
      () => chosen.prices.value && report(chosen.prices.value),
    ),
  );
}
