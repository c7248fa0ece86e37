// One job on the server, from submitting it to its end.

import { ApiError, call, pathOf } from "../core/http.js";

// A quick job's result comes with the answer to its submission.
const FIRST_WAIT_S = 0.2;
const PROGRESS_EVERY_S = 0.5;

/**
 * Resolves with the finished job. Aborting `signal` cancels it on the server.
 * @param {string} kind
 * @param {Json} request
 * @param {AbortSignal} signal
 * @param {(job: Job<any>) => void} onProgress
 */
export async function fly(kind, request, signal, onProgress) {
  // Never aborted: cancelling needs the id that this call brings.
  /** @type {Job<any>} */
  let job = await call("POST", `/api/${kind}?wait=${FIRST_WAIT_S}`, request);
  const path = pathOf(kind, job.id);
  try {
    while (job.status === "queued" || job.status === "running") {
      signal.throwIfAborted();
      onProgress(job);
      job = await call("GET", `${path}?wait=${PROGRESS_EVERY_S}`, undefined, signal);
    }
  } catch (error) {
    if (signal.aborted) await call("POST", `${path}/cancel`);
    throw error;
  }
  if (job.status === "done") return job;
  throw new ApiError(job.error ?? "The job was cancelled from somewhere else.", job.error_info);
}
