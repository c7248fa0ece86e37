// Fuel prices, availability and contracts. The step stays folded for a fleet that has none of them.

import { h, labelled } from "../core/dom.js";
import { day, short } from "../core/format.js";
import { liveText, rowsFor, shownIf } from "../core/live.js";
import { watch } from "../core/watch.js";
import { isCurrent, solve } from "../state/answers.js";
import { numberIn } from "../state/fields.js";
import { choose, chosen, fleetFuels, fuelChoice, listed } from "../state/library.js";
import { view } from "../state/view.js";
import { fileButton } from "./files.js";
import { boundInput, liveSelect } from "./inputs.js";
import { choicesIn, sourcePicker } from "./sources.js";

/** @import {Choices} from "./inputs.js" */

const STEP_ID = "dated";

/** @param {string} fuel */
function seriesOf(fuel) {
  const choice = fuelChoice(fuel);
  return typeof choice === "string" ? choice : null;
}

/** @param {string} fuel */
function hasOwnPrice(fuel) {
  return chosen.case.value?.dated?.fuels.includes(fuel);
}

/** Its units count a fuel in MWh where they have an efficiency. @param {string} fuel */
function measureOf(fuel) {
  if (fuel === "co2") return "tonne";
  return chosen.case.value?.units.some((unit) => unit.fuel === fuel && unit.efficiency) ? "MWh" : "MMBtu";
}

/** @param {string} fuel */
function priceUsed(fuel) {
  const used = isCurrent() && typeof fuelChoice(fuel) !== "number" && solve.result?.fuel_prices?.[fuel];
  return used ? `${short(used.price)} is used${used.date ? `, quoted on ${day(used.date)}` : ""}.` : "";
}

/** @param {string} fuel */
function priceBox(fuel) {
  /** @param {string} text */
  function accept(text) {
    if (text && Number.isNaN(numberIn(text))) throw new RangeError("Enter a number.");
    choose({ source: "fuel", fuel }, text ? numberIn(text) : seriesOf(fuel));
  }
  const value = () => (seriesOf(fuel) ? null : fuelChoice(fuel));
  const { input, problem } = boundInput({ key: `fuel:${fuel}`, value, accept }, {}, () =>
    fleetFuels().includes(fuel),
  );
  watch(
    () => [seriesOf(fuel), hasOwnPrice(fuel)],
    () =>
      (input.placeholder = seriesOf(fuel)
        ? "From the series"
        : hasOwnPrice(fuel)
          ? "The case's own"
          : "Type a price"),
  );
  return labelled(
    liveText("span", {}, () => `Price of ${fuel} (per ${measureOf(fuel)})`),
    input,
    problem,
  );
}

/** A number, or a series of quotes. @param {string} fuel */
function fuelRow(fuel) {
  const uploads = () => choicesIn("fuels", seriesOf(fuel));
  const series = liveSelect(
    () => /** @type {Choices} */ ([["", "No series"], ...uploads()]),
    () => seriesOf(fuel) ?? "",
    (id) => choose({ source: "fuel", fuel }, id || null),
    { "aria-label": `Series of ${fuel} prices` },
  );
  return h(
    "div",
    { class: "source" },
    priceBox(fuel),
    fileButton("Upload series", { source: "fuel", fuel }),
    shownIf(() => uploads().length, series),
    liveText("p", { class: "hint" }, () => priceUsed(fuel)),
  );
}

/** @param {"availability" | "contracts"} source @param {string} label @param {string} wanted */
function tablePicker(source, label, wanted) {
  const isOwn = () => chosen.case.value?.dated?.[source];
  const hint = () => listed(source, view[source])?.description ?? (isOwn() ? "" : wanted);
  return sourcePicker(source, label, hint, () => (isOwn() ? "The case's own" : "None"));
}

function matters() {
  const { dated, units = [] } = chosen.case.value ?? {};
  const isGiven = view.availability || view.contracts || dated?.availability || dated?.contracts;
  return Boolean(fleetFuels().length || isGiven || units.some(({ kind }) => kind === "renewable"));
}

/** Take the user to a fuel's price. @param {string} [fuel] */
export function showFuels(fuel = fleetFuels()[0]) {
  const step = /** @type {HTMLDetailsElement} */ (document.getElementById(STEP_ID));
  step.open = true;
  [...step.querySelectorAll("input")].find(({ name }) => name === `fuel:${fuel}`)?.focus();
}

export function datedControls() {
  const title = () => (fleetFuels().length ? "Fuel, outages and contracts" : "Outages and contracts");
  const step = h(
    "details",
    { class: "step", id: STEP_ID },
    h("summary", {}, liveText("h2", {}, title)),
    rowsFor(fleetFuels, fuelRow),
    tablePicker(
      "availability",
      "Availability",
      "Outages as unit, start, end, p_max_mw; or a timestamp and each unit's MW, as for wind and sun.",
    ),
    tablePicker("contracts", "Contracts", "Forward sales as name, price_node, mw, price, start, end."),
  );
  watch(
    () => [matters(), view.availability, view.contracts],
    () => (step.open ||= matters()),
  );
  return step;
}
