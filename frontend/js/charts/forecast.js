// How far the built-in forecast has been off lately, beside the simplest rival.

import { counted, number, percent, perMwh } from "../core/format.js";
import { colour } from "../core/theme.js";
import { linesOver } from "./lines.js";
import { dayAxis } from "./periods.js";
import { axis } from "./style.js";

/** @param {ForecastRecord} record */
function verdict({ mae, naive_mae, scored_days, currency }) {
  if (mae === null || naive_mae === null) return "No day has been forecast whose prices are in yet.";
  const change = naive_mae ? 1 - mae / naive_mae : 0;
  const against = change ? `${percent(Math.abs(change), 0)} ${change > 0 ? "less" : "more"} than` : "against";
  return `Off by ${number(mae, 2)} ${perMwh(currency)} on average over ${counted(scored_days, "day")}: ${against} the ${number(naive_mae, 2)} of “same as yesterday”.`;
}

/** @param {ForecastRecord} record @returns {Figure} */
export function forecastFigure(record) {
  const scored = (/** @type {unknown} */ _, /** @type {number} */ at) => record.daily_mae[at] !== null;
  const dates = record.dates.filter(scored);
  const drivers = record.drivers.length ? `, with ${counted(record.drivers.length, "driver")}` : "";
  const series = [
    { label: `Built-in forecast${drivers}`, y: record.daily_mae.filter(scored) },
    { label: "Same as yesterday", y: record.daily_naive_mae.filter(scored), tint: colour("muted") },
  ];
  return {
    ...linesOver("Day", dates, series, 2),
    layout: {
      hovermode: "x unified",
      margin: { b: 38, r: 20 },
      xaxis: dayAxis(dates.length),
      yaxis: axis({ rangemode: "tozero" }),
    },
    caption: verdict(record),
    summary: "Each day's mean error, of the forecast and of “same as yesterday”. Lower is better.",
  };
}
