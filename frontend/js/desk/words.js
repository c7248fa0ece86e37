// Bids and their outcomes in words.

import { day, moment, weekday } from "../core/format.js";

/** @param {string} date */
export function fullDay(date) {
  return `${weekday(date)} ${day(date)}`;
}

/** @param {string} when @param {string | null} who Nobody is named where there is no sign-in. */
export function whenAndWho(when, who) {
  return who ? `${moment(when)} by ${who}` : moment(when);
}

/** To the cent, as the ledger counts it. @param {number} profit @param {number} mark */
export function isBelow(profit, mark) {
  return profit < mark - 0.005;
}
