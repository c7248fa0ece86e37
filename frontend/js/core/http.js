// Calls to the server. Every failure becomes an ApiError whose message can be shown as it is.

export class ApiError extends Error {
  /** @param {string} message @param {Json | null} [info] The server's `error` object. */
  constructor(message, info) {
    super(message);
    /** @type {string} */
    this.code = info?.code ?? "error";
    /** All that the server said, for what only one kind of refusal has. */
    this.info = info ?? {};
    /** @type {Json} */
    this.place = info?.place ?? {};
    /** The reading option that would settle an ambiguous file. @type {string} */
    this.option = info?.option ?? "";
    /** @type {string[]} */
    this.choices = info?.choices ?? [];
    /** What each choice would make of the file. @type {Record<string, Preview>} */
    this.previews = info?.previews ?? {};
    /** A table's columns that are asked about, and those that were not. @type {FileColumn[]} */
    this.columns = info?.columns ?? [];
    /** @type {FileColumn[]} */
    this.understood = info?.understood ?? [];
    /** What a column can be mapped to, and those that must be. @type {UnitColumn[]} */
    this.targets = info?.targets ?? [];
    /** @type {string[]} */
    this.missing = info?.missing ?? [];
  }
}

/** @param {unknown} error */
export function asApiError(error) {
  if (error instanceof ApiError) return error;
  if (error instanceof DOMException && error.name === "AbortError") {
    return new ApiError("Cancelled.", { code: "aborted" });
  }
  console.error(error);
  return new ApiError(`The page met a fault of its own: ${error}. Reload it.`);
}

/** @param {unknown} error */
function lost(error) {
  if (!(error instanceof TypeError)) throw error;
  return new ApiError("The server does not answer. Check that Hedgewatt is still running.", {
    code: "offline",
  });
}

export function goToSignIn() {
  location.assign(`/sign-in${location.search}${location.hash}`);
}

/**
 * @param {string} method
 * @param {string} path
 * @param {Json | FormData} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<{content: ArrayBuffer, headers: Headers}>}
 */
export async function exchange(method, path, body, signal) {
  const payload =
    body === undefined || body instanceof FormData
      ? { body }
      : { body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  let response, content;
  try {
    response = await fetch(path, { method, signal, ...payload });
    content = await response.arrayBuffer();
  } catch (error) {
    throw lost(error);
  }
  if (response.status === 401) goToSignIn();
  if (!response.ok) throw refusal(response.status, new TextDecoder().decode(content));
  return { content, headers: response.headers };
}

/** @param {number} status @param {string} text */
function refusal(status, text) {
  try {
    const { detail, error } = JSON.parse(text);
    if (typeof detail === "string") return new ApiError(detail, error);
  } catch {
    // A proxy in front of the server answers with a page of its own.
  }
  return new ApiError(`The server answered with status ${status}.`, {
    code: status >= 502 ? "offline" : "error",
  });
}

/**
 * @param {string} method
 * @param {string} path
 * @param {Json | FormData} [body]
 * @param {AbortSignal} [signal]
 * @returns {Promise<any>}
 */
export async function call(method, path, body, signal) {
  const text = new TextDecoder().decode((await exchange(method, path, body, signal)).content);
  return text ? JSON.parse(text) : null;
}

/** @param {string} collection @param {string} id */
export function pathOf(collection, id) {
  return `/api/${collection}/${encodeURIComponent(id)}`;
}
