import { asApiError, call } from "../core/http.js";
import { changed } from "../core/watch.js";

/** @import {ApiError} from "../core/http.js" */

/**
 * What the server holds at one path. The path may change; `value` is always that of the present one.
 * @template T
 */
export class Resource {
  /** @type {T | null} */
  value = null;
  /** @type {ApiError | null} */
  error = null;
  /** @type {string | null} */
  #path = null;
  #turn = 0;

  /** @param {string | null} path @param {number} [delayMs] How long the path must stand before it is read. */
  ask(path, delayMs = 0) {
    if (path === this.#path) return;
    this.#path = path;
    this.value = null;
    this.reload(delayMs);
  }

  async reload(delayMs = 0) {
    const turn = ++this.#turn;
    this.error = null;
    changed();
    if (delayMs) await new Promise((due) => setTimeout(due, delayMs));
    if (!this.#path || turn !== this.#turn) return;
    try {
      const value = await call("GET", this.#path);
      if (turn === this.#turn) this.value = value;
    } catch (error) {
      if (turn === this.#turn) this.error = asApiError(error);
    }
    changed();
  }

  retry() {
    if (this.error) this.reload();
  }
}
