// Changes to the units table that are not saved yet.

import { asApiError, call, pathOf } from "../core/http.js";
import { changed } from "../core/watch.js";
import { chosen, library } from "./library.js";
import { tell } from "./remarks.js";
import { update, view } from "./view.js";

/** @import {ApiError} from "../core/http.js" */

/** The edited rows of each case, kept while the page is open. @type {Map<string, Json[]>} */
const unsaved = new Map();

export const edits = {
  saving: false,
  /** @type {{caseId: string, error: ApiError} | null} */
  refusal: null,
};

export function hasEdits() {
  return unsaved.has(view.case);
}

export function unitRows() {
  return unsaved.get(view.case) ?? chosen.case.value?.units ?? [];
}

/** @param {Json[] | null} rows Null discards the changes. */
export function setUnitRows(rows) {
  if (rows) unsaved.set(view.case, rows);
  else unsaved.delete(view.case);
  edits.refusal = null;
  changed();
}

/** The edited table becomes a new case, so that earlier runs keep their inputs. */
export async function saveEdits() {
  const [caseId, units] = [view.case, unitRows()];
  edits.saving = true;
  changed();
  try {
    /** @type {CaseSummary} */
    const saved = await call("POST", `${pathOf("cases", caseId)}/edits`, { units });
    await library.cases.reload();
    unsaved.delete(caseId);
    const mapped = Object.entries(view.unit_nodes).filter(([name]) =>
      saved.units.some((unit) => unit.name === name),
    );
    if (view.case === caseId) update({ case: saved.id, unit_nodes: Object.fromEntries(mapped) });
    tell("good", `The units are saved as ${saved.name}.`);
  } catch (error) {
    edits.refusal = { caseId, error: asApiError(error) };
  }
  edits.saving = false;
  changed();
}
