// What the user has said that the columns of their own tables mean. This browser remembers it.

import { storage } from "../core/storage.js";

/** @import {ApiError} from "../core/http.js" */
/** @typedef {[theirs: string, ours: string][]} Mapping `ours` is a column and its measure, as `--map` takes them. */

const STORED_AS = "hedgewatt-column-mappings";
const MOST_REMEMBERED = 30;

/** By the table's headers, the latest first. @returns {[headers: string, Mapping][]} */
function remembered() {
  try {
    const stored = new Map(JSON.parse(storage()?.getItem(STORED_AS) ?? "[]"));
    return [...stored].map(([headers, mapping]) => [headers, [...new Map(mapping)]]);
  } catch {
    return [];
  }
}

/** @param {ApiError} question */
function headersOf({ columns, understood }) {
  return JSON.stringify([...columns, ...understood].map(({ name }) => name).sort());
}

/** @param {ApiError} question @param {Mapping} mapping */
export function rememberMapping(question, mapping) {
  const others = remembered().filter(([headers]) => headers !== headersOf(question));
  const latest = [[headersOf(question), mapping], ...others].slice(0, MOST_REMEMBERED);
  storage()?.setItem(STORED_AS, JSON.stringify(latest));
}

/** Only for the very same headers: in another table a word may mean another thing. @param {ApiError} question */
export function mappingFor(question) {
  return remembered().find(([headers]) => headers === headersOf(question))?.[1];
}

/** What a header last meant in any table, as a suggestion. @param {string} header */
export function lastMeaning(header) {
  return remembered()
    .flatMap(([, mapping]) => mapping)
    .find(([theirs]) => theirs === header)?.[1];
}
