import { asApiError } from "../core/http.js";
import { sameJson } from "../core/json.js";
import { changed } from "../core/watch.js";
import { fly } from "./flight.js";

/** @import {ApiError} from "../core/http.js" */

// A job this young may finish before the next is sent, so that the charts follow a slider in mid-drag.
const GRACE_MS = 200;
const MOST_REMEMBERED = 300;

/** Finished jobs by kind and request, the least recently used first. @type {Map<string, Job<any>>} */
const seen = new Map();

export function forgetAnswers() {
  seen.clear();
}

/** @type {Query<any>[]} */
const queries = [];

/** A run that has been deleted has no files, so whoever shows it must ask again. @param {string} id */
export function forgetJob(id) {
  for (const [key, job] of seen) if (job.id === id) seen.delete(key);
  for (const query of queries) if (query.answer?.job.id === id) query.ask(null);
}

/** @param {string} key @param {Job<any>} job */
function remember(key, job) {
  seen.delete(key);
  seen.set(key, job);
  if (seen.size > MOST_REMEMBERED) seen.delete(seen.keys().next().value ?? "");
}

/**
 * The answer to a request that keeps changing. At most one job is under way; one that is no longer
 * wanted is cancelled, and its answer can never replace that of a later request.
 * @template T
 */
export class Query {
  /** @type {"idle" | "working" | "done" | "failed" | "cancelled"} */
  status = "idle";
  /**
   * The latest answer. It is for an earlier request unless the status is "done".
   * @type {{request: Json, job: Job<T>} | null}
   */
  answer = null;
  /** The job under way, with its progress. @type {Job<T> | null} */
  running = null;
  /** @type {ApiError | null} */
  error = null;

  #kind;
  #delayMs;
  /** @type {{key: string, request: Json} | null} */
  #wanted = null;
  /** @type {{since: number, control: AbortController} | null} */
  #flight = null;
  #timer = 0;

  /** @param {string} kind @param {number} [delayMs] How long a request must stand before it is sent. */
  constructor(kind, delayMs = 0) {
    this.#kind = kind;
    this.#delayMs = delayMs;
    queries.push(this);
  }

  get result() {
    return this.answer?.job.result ?? null;
  }

  /**
   * @param {Json | null} request Null: nothing is wanted now.
   * @param {boolean} [hold] Start no new job yet. One that is under way or already answered stands.
   */
  ask(request, hold = false) {
    const key = request && this.#kind + JSON.stringify(request);
    if (key === (this.#wanted?.key ?? null)) return;
    const known = key && seen.get(key);
    if (!request || !key || (hold && !known)) {
      if (this.#wanted) this.#settle("idle");
      this.#wanted = null;
      return;
    }
    this.#wanted = { key, request };
    if (known) this.#accept(this.#wanted, known);
    else this.#plan();
  }

  /** Show a job that has ended, in place of asking for one. @param {Json} request @param {Job<T>} job */
  adopt(request, job) {
    if (this.#wanted?.key === job.id && sameJson(this.#wanted.request, request)) return;
    this.#wanted = { key: job.id, request };
    this.#accept(this.#wanted, job);
  }

  cancel() {
    if (this.status === "working") this.#settle("cancelled");
  }

  retry() {
    if (this.status === "failed" || this.status === "cancelled") this.#send();
  }

  #plan() {
    this.#show("working");
    clearTimeout(this.#timer);
    if (this.#delayMs) this.#drop();
    const waitMs = this.#flight ? this.#flight.since + GRACE_MS - performance.now() : this.#delayMs;
    if (waitMs > 0) this.#timer = setTimeout(() => this.#send(), waitMs);
    else this.#send();
  }

  async #send() {
    const sent = this.#wanted;
    if (!sent) return;
    this.#settle("working");
    const flight = (this.#flight = { since: performance.now(), control: new AbortController() });
    try {
      const job = await fly(this.#kind, sent.request, flight.control.signal, (running) => {
        if (sent === this.#wanted) this.running = running;
        changed();
      });
      remember(sent.key, job);
      if (flight !== this.#flight) return;
      this.answer = { request: sent.request, job };
      if (sent.key === this.#wanted?.key) return this.#settle("done");
    } catch (error) {
      if (flight !== this.#flight) return;
      if (sent.key === this.#wanted?.key) return this.#settle("failed", asApiError(error));
    }
    this.#send();
  }

  /** @param {{key: string, request: Json}} wanted @param {Job<T>} job */
  #accept({ key, request }, job) {
    remember(key, job);
    this.answer = { request, job };
    this.#settle("done");
  }

  /** @param {Query<T>["status"]} status @param {ApiError | null} [error] */
  #settle(status, error = null) {
    this.#drop();
    this.#show(status, error);
  }

  #drop() {
    clearTimeout(this.#timer);
    this.#flight?.control.abort();
    this.#flight = null;
  }

  /** @param {Query<T>["status"]} status @param {ApiError | null} [error] */
  #show(status, error = null) {
    this.status = status;
    this.error = error;
    this.running = null;
    changed();
  }
}
