// The day to schedule, and which prices stand for it.

import { h, labelled, newId } from "../core/dom.js";
import { liveText, shownIf } from "../core/live.js";
import { declared } from "../state/declared.js";
import { FIRST_VIEW } from "../state/fields.js";
import { chosen, hasDates, library, listed } from "../state/library.js";
import { centreInUse, usesBuiltInForecast, whyNoForecast } from "../state/requests.js";
import { update, view } from "../state/view.js";
import { fileButton } from "./files.js";
import { checkField, liveSelect, selectField, typedField, withDefault } from "./inputs.js";
import { choicesOf, sourcePicker } from "./sources.js";

/** @import {Choices} from "./inputs.js" */

const OWN_FORECAST = "file:";

/** @returns {Choices} */
function centres() {
  const files = library.prices.value?.filter(
    ({ id, bundled, kind }) => id === view.forecast || (!bundled && kind === "history" && id !== view.prices),
  );
  /** @type {Choices} */
  const own = choicesOf(files ?? []).map(([id, name]) => [OWN_FORECAST + id, `Forecast in ${name}`]);
  return [["forecast", "Built-in forecast"], ["history", "Past days"], ...own];
}

function centreSelect() {
  const current = () =>
    centreInUse() === "forecast" && view.forecast ? OWN_FORECAST + view.forecast : centreInUse();
  /** @param {string} value */
  function choose(value) {
    const isFile = value.startsWith(OWN_FORECAST);
    update({
      centre: isFile ? "forecast" : value,
      forecast: isFile ? value.slice(OWN_FORECAST.length) : null,
    });
  }
  return liveSelect(centres, current, choose, { name: "centre" });
}

/** Suggestions for a time zone's input. */
export function zoneList() {
  const zones = Intl.supportedValuesOf("timeZone").map((value) => h("option", { value }));
  return h("datalist", { id: newId() }, ...zones);
}

function dayHint() {
  return (
    whyNoForecast() ??
    `${view.date ? "" : "With no day, it is the one after the prices end. "}The window counts past days.`
  );
}

function driversHint() {
  return listed("drivers", view.drivers)?.description ?? "Forecasts of load, wind or sun sharpen it.";
}

export function dayControls() {
  const zones = zoneList();
  /** @type {Choices} */
  const lengths = declared.settings.period_minutes.choices.map((length) => [
    `${length}`,
    `${length} minutes`,
  ]);
  const zone = withDefault(
    typedField("Time zone", "timezone", { type: "text", list: zones.id, autocomplete: "off" }, hasDates),
    () => chosen.prices.value?.timezone ?? "Not known",
  );
  const window = withDefault(typedField("Window", "window", { step: 1 }), () =>
    centreInUse() === "forecast" ? String(FIRST_VIEW.window) : "All",
  );
  return h(
    "details",
    { class: "step", open: matchMedia("(min-width: 900px)").matches },
    h("summary", {}, h("h2", {}, "Delivery day")),
    h("div", { class: "fields" }, typedField("Day", "date", { type: "date", step: 1 }, hasDates), window),
    liveText("p", { class: "hint" }, dayHint),
    shownIf(
      hasDates,
      h(
        "div",
        { class: "source" },
        labelled("Centre prices on", centreSelect()),
        fileButton("Upload forecast", { source: "forecast" }),
      ),
    ),
    shownIf(
      usesBuiltInForecast,
      sourcePicker("drivers", "Forecast's drivers", driversHint, () => "None"),
    ),
    shownIf(hasDates, checkField("Like days only (weekday or weekend)", "like_days")),
    h(
      "div",
      { class: "fields" },
      zone,
      selectField("Period length", "period_minutes", [["", "As the prices"], ...lengths]),
    ),
    zones,
  );
}
