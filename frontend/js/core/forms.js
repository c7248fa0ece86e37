// The forms of a bid in plain words.

/** @type {Record<string, {short: string, name: string, noun: string, what: string, suits: string}>} */
export const FORMS = {
  schedule: {
    short: "Fixed",
    name: "Fixed schedule",
    noun: "schedule",
    what: "MW for each period, sold whatever the price.",
    suits: "any fleet",
  },
  curve: {
    short: "Curves",
    name: "Offer curves",
    noun: "bid",
    what: "More MW at higher prices. The auction sets the output within a band.",
    suits: "flexible units, wind and sun",
  },
  blocks: {
    short: "Blocks",
    name: "Blocks",
    noun: "bid",
    what: "A few whole-day plans, each with its cost. The auction takes the one that pays best.",
    suits: "stores, and units that may not be worth starting",
  },
};

/** Results stored by the first release are all schedules. @param {Result | null} result */
export function formOf(result) {
  return result?.bid?.form ?? "schedule";
}

/** Whether the output depends on the price. @param {Result | null} result */
export function answersToPrice(result) {
  return formOf(result) !== "schedule";
}

/** @param {Result | null} result */
export function bidNoun(result) {
  return FORMS[formOf(result)].noun;
}

/** For a caption of figures that rest on `schedule`. @param {Result} result */
export function ifAsExpected(result) {
  return answersToPrice(result) ? ", if prices come as expected" : "";
}
