// One job on the server, from submitting it to its end.

import { ApiError, call, pathOf } from "../core/http.js";

const PROGRESS_EVERY_S = 0.5;
// Equal requests share one job, so another view or window may cancel the job that this one waits for.
const MOST_SUBMISSIONS = 3;

/**
 * Resolves with the finished job. Aborting `signal` cancels it on the server.
 * @param {string} kind
 * @param {Json} request
 * @param {AbortSignal} signal
 * @param {(job: Job<any>) => void} onProgress
 * @returns {Promise<Job<any>>}
 */
export async function fly(kind, request, signal, onProgress) {
  for (let submission = 0; submission < MOST_SUBMISSIONS; submission++) {
    // Never aborted: cancelling needs the id that this call brings.
    const job = await follow(kind, await call("POST", `/api/${kind}`, request), signal, onProgress);
    if (job.status === "done") return job;
    if (job.status === "failed") throw new ApiError(job.error ?? "The job failed.", job.error_info);
    signal.throwIfAborted();
  }
  throw new ApiError("The job was cancelled from somewhere else.");
}

/**
 * @param {string} kind
 * @param {Job<any>} job
 * @param {AbortSignal} signal
 * @param {(job: Job<any>) => void} onProgress
 */
async function follow(kind, job, signal, onProgress) {
  const path = pathOf(kind, job.id);
  try {
    while (job.status === "queued" || job.status === "running") {
      signal.throwIfAborted();
      onProgress(job);
      job = await call("GET", `${path}?wait=${PROGRESS_EVERY_S}`, undefined, signal);
    }
    return job;
  } catch (error) {
    if (signal.aborted) await call("POST", `${path}/cancel`);
    throw error;
  }
}
