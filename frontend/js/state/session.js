// Who is signed in, and what they may do.

import { Resource } from "./resource.js";

/** @type {Resource<{sign_in_required: boolean, user: string | null, role: string | null}>} */
export const session = new Resource();
session.ask("/api/session");

/** A reader may solve and download, but not upload, edit, save or delete. The server sees to that. */
export function mayWrite() {
  return session.value?.role !== "reader";
}
