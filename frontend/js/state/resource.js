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

  /** @param {string | null} path */
  ask(path) {
    if (path === this.#path) return;
    this.#path = path;
    this.value = null;
    this.reload();
  }

  async reload() {
    const turn = ++this.#turn;
    this.error = null;
    changed();
    if (!this.#path) return;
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
