// What the page's frame needs of desks.

import { followLedger } from "./state/ledger.js";
import { followDesk } from "./state/loading.js";
import { followUnlisted } from "./state/unlisted.js";
import { deskBar, deskMessages } from "./morning/bar.js";
import { glance } from "./morning/glance.js";

export { ledgerView } from "./ledger/index.js";

export function followDesks() {
  followDesk();
  followUnlisted();
  followLedger();
}

/** The desk's parts of the summary, around the page's own messages. @param {HTMLElement} messages */
export function deskSummary(messages) {
  return [deskBar(), messages, deskMessages(), glance()];
}
