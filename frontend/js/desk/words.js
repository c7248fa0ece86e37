// Bids and their outcomes in words.

import { amount, day, moment, weekday } from "../core/format.js";

/** @param {string} date */
export function fullDay(date) {
  return `${weekday(date)} ${day(date)}`;
}

/** @param {string} when @param {string | null} who Nobody is named where there is no sign-in. */
export function whenAndWho(when, who) {
  return who ? `${moment(when)} by ${who}` : moment(when);
}

/** @param {number} profit @param {number} mark */
export function distance(profit, mark) {
  return `${amount(Math.abs(profit - mark))} ${profit < mark - 0.005 ? "below" : "above"}`;
}
