// What this browser remembers between visits.

/** A browser may refuse all storage. A choice then lasts as long as the page. */
export function storage() {
  try {
    return localStorage;
  } catch {
    return null;
  }
}
