// Periods and days, as labels and as axes.

import { colour } from "../core/theme.js";
import { axis } from "./style.js";

const DAY_MS = 86_400_000;

/**
 * Start times on the market's own clock, never the browser's. The hour that a 25-hour day repeats
 * is marked. A scenario table has no times, so its periods are numbered.
 * @param {Result} result
 */
export function periodLabels({ period_starts, schedule, units }) {
  if (!period_starts.length) return schedule[units[0].name].map((_, index) => String(index + 1));
  const times = period_starts.map((start) => start.slice(11, 16));
  return times.map((time, index) => (times.indexOf(time) < index ? `${time} again` : time));
}

/** @param {Result} result */
export function periodHeading(result) {
  return result.period_starts.length ? "Start" : "Period";
}

/** @param {string[]} labels @param {Json} [more] */
export function periodAxis(labels, more = {}) {
  const every = Math.ceil(labels.length / 8);
  const tickvals = labels[0].includes(":")
    ? labels.filter((label) => /^(00|04|08|12|16|20):00$/.test(label))
    : labels.filter((_, index) => index % every === 0);
  return axis({
    type: "category",
    categoryarray: labels,
    range: [-0.5, labels.length - 0.5],
    tickvals,
    tickangle: 0,
    showgrid: false,
    showline: true,
    spikecolor: colour("muted"),
    spikethickness: -1,
    spikedash: "dot",
    ...more,
  });
}

/** @param {unknown[]} periods @param {number[][]} series */
export function totalOf(periods, series) {
  return periods.map((_, period) => series.reduce((total, values) => total + values[period], 0));
}

/** The fleet's MW in each period. @param {Result} result */
export function totalOutput({ units, schedule }) {
  return totalOf(schedule[units[0].name], Object.values(schedule));
}

/** @param {Result} result @param {ScheduledUnit} unit */
export function hasAvailability({ available_mw = {} }, { name }) {
  return Object.hasOwn(available_mw, name);
}

/** The most that a unit can give in each period. @param {Result} result @param {ScheduledUnit} unit */
export function availableMw(result, unit) {
  const dated = hasAvailability(result, unit) && result.available_mw?.[unit.name];
  return dated || result.schedule[unit.name].map(() => unit.p_max_mw);
}

/** @param {number[]} values */
export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** Left to itself, Plotly puts hours on an axis of a few days. @param {number} days */
export function dayAxis(days) {
  const ticks = days < 8 ? { dtick: DAY_MS, tickformat: "%-d %b" } : {};
  return axis({ type: "date", tickangle: 0, showgrid: false, showline: true, ...ticks });
}
