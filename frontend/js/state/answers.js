// Keeps the server working on what the view needs, the most urgent first, and on nothing else.

import { pathOf } from "../core/http.js";
import { always } from "../core/watch.js";
import { chosen, library } from "./library.js";
import { Query } from "./query.js";
import {
  frontierRequest,
  hasDraft,
  methodSettings,
  neutralRequest,
  sameRequest,
  solveRequest,
} from "./requests.js";
import { Resource } from "./resource.js";
import { view } from "./view.js";

// Slower work waits until the sliders have rested this long.
const REST_MS = 300;
const COMPARED_METHODS = ["dro", "app1", "app2", "ro", "box", "neutral", "app2-admm"];

export const solve = /** @type {Query<Result>} */ (new Query("solves"));
export const neutral = /** @type {Query<Result>} */ (new Query("solves"));
export const frontier = /** @type {Query<Frontier>} */ (new Query("frontiers", REST_MS));
export const backtest = /** @type {Query<Backtest>} */ (new Query("backtests"));
export const methods = new Map(
  COMPARED_METHODS.map((name) => [name, /** @type {Query<Result>} */ (new Query("solves"))]),
);
export const rounded = /** @type {Resource<Rounded>} */ (new Resource());
export const pair = /** @type {Resource<Job<Result>>[]} */ ([new Resource(), new Resource()]);

/** Whether the schedule on screen is for exactly the settings on screen. */
export function isCurrent() {
  return solve.status === "done" && !hasDraft();
}

/** What the risk-neutral schedule expects on the very data of the schedule shown, if that is known. */
export function neutralProfit() {
  const matches = solve.answer && sameRequest(neutral.answer?.request, neutralRequest(solve.answer.request));
  return matches ? neutral.result?.expected_profit : undefined;
}

/** @param {Json | null} request */
function askMethodsInTurn(request) {
  let hold = solve.status === "working";
  for (const [method, query] of methods) {
    query.ask(request && { ...request, ...methodSettings(method) }, hold);
    hold ||= query.status === "working" || query.status === "cancelled";
  }
}

export function followAnswers() {
  always(() => {
    const request = solveRequest();
    solve.ask(request);
    neutral.ask(request && neutralRequest(request), solve.status !== "done");
    frontier.ask(
      request && view.tab === "schedule" ? frontierRequest(request) : null,
      solve.status !== "done",
    );
    askMethodsInTurn(view.tab === "methods" ? request : null);
    backtest.ask(view.backtest);
    const id = solve.status === "done" && solve.answer?.job.id;
    rounded.ask(id ? `${pathOf("solves", id)}/rounded?precision_mw=${view.precision_mw}` : null, REST_MS / 2);
    [view.run_a, view.run_b].forEach((run, index) => pair[index].ask(run && pathOf("solves", run)));
  });
}

function everything() {
  const resources = [...Object.values(library), ...Object.values(chosen), rounded, ...pair];
  return [...resources, solve, neutral, frontier, backtest, ...methods.values()];
}

export function lostServer() {
  return everything().find(({ error }) => error?.code === "offline")?.error ?? null;
}

export function retryFailed() {
  for (const source of everything()) if (source.error) source.retry();
}
