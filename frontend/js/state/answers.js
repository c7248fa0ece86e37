// Keeps the server working on what the view needs, the most urgent first, and on nothing else.

import { FORMS } from "../core/forms.js";
import { pathOf } from "../core/http.js";
import { sameJson } from "../core/json.js";
import { always } from "../core/watch.js";
import { bidSettings } from "./bid.js";
import { chosen, goneUploads, inputsInUse, lists } from "./library.js";
import { Query } from "./query.js";
import {
  frontierRequest,
  frontierShown,
  hasDraft,
  neutralRequest,
  recordRequest,
  solveRequest,
  suitsAmbiguity,
  usesBuiltInForecast,
  viewOfJob,
} from "./requests.js";
import { Resource } from "./resource.js";
import { update, view } from "./view.js";

// Slower work waits until the sliders have rested this long.
const REST_MS = 300;
const COMPARED_METHODS = ["dro", "ro", "neutral", "box", "app1", "app2", "app2-admm"];

export const solve = /** @type {Query<Result>} */ (new Query("solves"));
export const neutral = /** @type {Query<Result>} */ (new Query("solves"));
export const frontier = /** @type {Query<Frontier>} */ (new Query("frontiers", REST_MS));
/** By form. That of the bid on screen stays idle. */
export const otherFrontiers = new Map(
  Object.keys(FORMS).map((form) => [form, /** @type {Query<Frontier>} */ (new Query("frontiers", REST_MS))]),
);
export const forecastRecord = /** @type {Query<ForecastRecord>} */ (new Query("forecasts", REST_MS));
export const backtest = /** @type {Query<Backtest>} */ (new Query("backtests"));
export const methods = new Map(
  COMPARED_METHODS.map((name) => [name, /** @type {Query<Result>} */ (new Query("solves"))]),
);
export const rounded = /** @type {Resource<Rounded>} */ (new Resource());
const savedRun = /** @type {Resource<Job<Result>>} */ (new Resource());
export const pair = /** @type {Resource<Job<Result>>[]} */ ([new Resource(), new Resource()]);
export const pairUnits = pair.map(() => /** @type {Resource<{units: Json[]}>} */ (new Resource()));

/** Whether the schedule on screen is for exactly the settings on screen. */
export function isCurrent() {
  return solve.status === "done" && !hasDraft();
}

/** The risk-neutral bid on the very data of the one shown, if it is known. */
export function neutralResult() {
  const matches = solve.answer && sameJson(neutral.answer?.request, neutralRequest(solve.answer.request));
  // A saved run may stem from a release that made other samples of the same data.
  const sameSamples = !view.run || sameJson(neutral.result?.expected_prices, solve.result?.expected_prices);
  return matches && sameSamples ? neutral.result : null;
}

/** The worst case at risk weight 0, under the risk measure of the bid shown. Only its frontier has that. */
export function neutralWorstCase() {
  const matches = solve.answer && sameJson(frontier.answer?.request, frontierRequest(solve.answer.request));
  const points = matches && frontier.result?.sweep === "weight" ? frontier.result.points : [];
  return points.find(({ risk_weight }) => risk_weight === 0)?.worst_case_cvar;
}

/** @param {Json} request @param {string} form */
export function frontierOfForm(request, form) {
  return frontierRequest({ ...request, ...bidSettings(form) });
}

/**
 * A saved run is shown as it was solved, even once its uploads are gone, until a setting changes.
 * @param {Json | null} request
 */
function askSolve(request) {
  savedRun.ask(view.run && pathOf("solves", view.run));
  const job = savedRun.value;
  if (!job) return solve.ask(view.run ? null : request);
  const isUnchanged = job.result && sameJson({ ...view, ...viewOfJob(job) }, view);
  if (isUnchanged) return solve.adopt(request ?? inputsInUse(), job);
  update({ run: null });
  solve.ask(request);
}

/** Null unless the schedule shown rests on the built-in forecast, and its prices are still there. */
export function wantedRecord() {
  const { answer } = solve;
  const isOnThesePrices = chosen.prices.value && answer?.request.prices_id === view.prices;
  const applies =
    isOnThesePrices &&
    answer?.job.result.centre === "forecast" &&
    usesBuiltInForecast() &&
    !goneUploads().length;
  return applies ? recordRequest(answer.request, answer.job.result) : null;
}

function askMethodsInTurn() {
  let hold = solve.status === "working";
  for (const [method, query] of methods) {
    query.ask(view.tab === "methods" && suitsAmbiguity(method) ? solveRequest(method) : null, hold);
    hold ||= query.status === "working" || query.status === "cancelled";
  }
}

/** One job at a time, once all else is in. @param {Json | null} request */
function askOtherFormsInTurn(request) {
  let hold = frontier.status !== "done" || forecastRecord.status === "working";
  for (const [form, query] of otherFrontiers) {
    query.ask(request && form !== request.bid ? frontierOfForm(request, form) : null, hold);
    hold ||= query.status === "working";
  }
}

export function followAnswers() {
  always(() => {
    // A result is drawn once, with the names and kinds of its uploads, so it must not overtake their lists.
    if (lists().some(({ value, error }) => !value && !error)) return;
    const request = solveRequest();
    askSolve(request);
    neutral.ask(request && neutralRequest(request), solve.status !== "done");
    frontier.ask(
      request && view.tab === "schedule" ? frontierRequest(request) : null,
      solve.status !== "done",
    );
    forecastRecord.ask(
      view.tab === "schedule" ? wantedRecord() : null,
      solve.status !== "done" || frontier.status === "working",
    );
    askOtherFormsInTurn(view.tab === "schedule" && frontierShown() === "forms" ? request : null);
    askMethodsInTurn();
    backtest.ask(view.backtest);
    const id = solve.status === "done" && solve.answer?.job.id;
    rounded.ask(id ? `${pathOf("solves", id)}/rounded?precision_mw=${view.precision_mw}` : null, REST_MS / 2);
    [view.run_a, view.run_b].forEach((run, index) => {
      pair[index].ask(run && pathOf("solves", run));
      pairUnits[index].ask(run && `${pathOf("solves", run)}/case`);
    });
  });
}

/** What must be read before there can be a schedule. */
function foundations() {
  return [...Object.values(chosen), ...lists(), savedRun];
}

function everything() {
  const queries = [
    solve,
    neutral,
    frontier,
    forecastRecord,
    backtest,
    ...methods.values(),
    ...otherFrontiers.values(),
  ];
  return [...foundations(), rounded, ...pair, ...pairUnits, ...queries];
}

export function dataError() {
  return foundations().find(({ error }) => error)?.error;
}

export function lostServer() {
  return everything().find(({ error }) => error?.code === "offline")?.error ?? null;
}

export function retryFailed() {
  for (const source of everything()) if (source.error) source.retry();
}
