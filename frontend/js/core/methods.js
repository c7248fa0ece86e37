// Each method and ambiguity set in plain words, beside its name in the literature.

/** @type {Record<string, {short: string, what: string}>} */
export const AMBIGUITIES = {
  moments: {
    short: "Any pattern",
    what: "Any prices with your samples' mean and spread (the paper's moment set).",
  },
  wasserstein: {
    short: "Similar days",
    what: "Days like your samples, a little worse (the Wasserstein set). Less gloomy.",
  },
};

/** @type {Record<string, {name: string, plain: string, what: string, when: string}>} */
export const METHODS = {
  dro: {
    name: "DR-CVaR",
    plain: "Guard against unseen bad days",
    what: "Plans for the worst prices that your samples leave open, as set under Risk.",
    when: "The usual choice.",
  },
  ro: {
    name: "RO",
    plain: "Guard against past bad days",
    what: "Plans for the worst of the price samples, and for nothing worse.",
    when: "Choose it if a long history covers all that you fear.",
  },
  neutral: {
    name: "Risk-neutral",
    plain: "Ignore risk",
    what: "Plans for the mean prices alone.",
    when: "Choose it if a bad day cannot hurt you.",
  },
  box: {
    name: "Box",
    plain: "Fear the worst in every period",
    what: "Plans for every price to be at its worst at once.",
    when: "Choose it for a floor under the profit, at a high cost.",
  },
  app1: {
    name: "APP1",
    plain: "Approximate, in parts",
    what: "Splits the prices into parts, which makes it more cautious than DR-CVaR.",
    when: "Choose it to reproduce the paper.",
  },
  app2: {
    name: "APP2",
    plain: "Guard each area apart",
    what: "Gives each area of the fleet a worst case of its own.",
    when: "Choose it if each area answers for its own risk.",
  },
  "app2-admm": {
    name: "APP2 by ADMM",
    plain: "Solve each area apart",
    what: "Reaches the schedule of APP2 in rounds, without pooling the areas' costs.",
    when: "Choose it to study areas that keep their costs private. It is slow.",
  },
  sdp: {
    name: "DR-CVaR by SDP",
    plain: "The paper's literal program",
    what: "Reaches the schedule of DR-CVaR the slow way.",
    when: "Choose it to check a small case.",
  },
};

/** @param {string} method */
export function methodName(method) {
  return METHODS[method]?.name ?? method;
}

/** @param {string} method */
export function methodTitle(method) {
  return method in METHODS ? `${METHODS[method].plain} (${METHODS[method].name})` : method;
}

/** What it does, and when to choose it. @param {string} method */
export function methodAdvice(method) {
  return method in METHODS ? `${METHODS[method].what} ${METHODS[method].when}` : "";
}
