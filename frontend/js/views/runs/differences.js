// What two runs were given that is not the same: files, units, the day's figures and settings.

import { day, number, short } from "../../core/format.js";
import { methodTitle } from "../../core/methods.js";
import { sum } from "../../charts/periods.js";
import { asText } from "../../state/fields.js";
import { nameOfUpload } from "../../state/library.js";
import { nounOf, usedBy } from "../../state/sources.js";

/** @typedef {{job: Job<Result>, units: Json[] | undefined}} Side `units` is the table that it was solved on. */
/** @typedef {[label: string, shown: string, identity?: unknown]} Fact By default its text is its identity. */

/** @param {number[]} values */
const mean = (values) => sum(values) / values.length;

/** The same file, uploaded twice, is no difference. @param {Job<Result>} job @returns {Fact[]} */
function files(job) {
  return usedBy(job).map((used) => [
    `File of the ${nounOf(used)}`,
    nameOfUpload(used),
    job.input_hashes[used.source] ?? used.id,
  ]);
}

/** @param {Result} result @returns {Fact[]} */
function dayFigures(result) {
  const { sample_days, period_hours } = result;
  const mwh = (/** @type {number[]} */ mw) => `${number(sum(mw) * period_hours)} MWh`;
  /**
   * @template T
   * @param {Record<string, T> | undefined} named
   * @param {(name: string, value: T) => Fact} fact
   */
  const each = (named, fact) => Object.entries(named ?? {}).map(([name, value]) => fact(name, value));
  return [
    ["Delivery day", result.date ? day(result.date) : ""],
    [
      "Sample days",
      [sample_days[0], sample_days.at(-1)].flatMap((end) => (end ? day(end) : [])).join(" to "),
    ],
    ...each(result.expected_prices, (node, prices) => [`Mean price at ${node}`, number(mean(prices), 2)]),
    ...each(result.fuel_prices, (fuel, { price }) => [`Price of ${fuel}`, short(price)]),
    ...each(result.available_mw, (unit, mw) => [`Availability of ${unit}`, mwh(mw), mw]),
    ...(result.contracts ?? []).map(
      ({ name, price_node, mw, price }) =>
        /** @type {Fact} */ ([
          `Contract ${name}`,
          `${mwh(mw)} at ${short(sum(mw.map((held, at) => held * price[at])) / (sum(mw) || 1))}, ${price_node}`,
          [price_node, mw, price],
        ]),
    ),
  ];
}

/** @param {Job<Result>} job @returns {Fact[]} */
function settingsOf({ settings, result }) {
  const { date: _, ...rest } = settings;
  const shown = { ...rest, method: methodTitle(result.method), calibration: result.calibration };
  return Object.entries(shown).map(([key, value]) => [key.replaceAll("_", " "), asText(value)]);
}

/**
 * A unit that only one run has takes one row. Older runs lack the newer columns, which is no difference.
 * @param {Json[]} units
 * @param {Json[]} others
 * @returns {Fact[]}
 */
function unitCells(units, others) {
  const byName = new Map(others.map((unit) => [unit.name, unit]));
  return units.flatMap((unit) => {
    const other = byName.get(unit.name);
    if (!other) return [[`Unit ${unit.name}`, `${short(unit.p_max_mw)} MW`]];
    const shared = Object.keys(unit).filter((key) => key in other);
    return shared.map((key) => /** @type {Fact} */ ([`${unit.name}: ${key}`, asText(unit[key])]));
  });
}

/** @param {Fact[][]} facts Of A, and of B. */
function unequal(facts) {
  const sides = facts.map((side) => new Map(side.map((fact) => [fact[0], fact])));
  const labels = new Set(facts.flat().map(([label]) => label));
  return [...labels].flatMap((label) => {
    const both = sides.map((side) => side.get(label));
    const [a, b] = both.map((fact) => asText(fact?.[2] ?? fact?.[1] ?? ""));
    const [first, second] = both.map((fact) => fact?.[1] || "–");
    return a === b ? [] : [[label, first, first === second ? `${second} (not the same)` : second]];
  });
}

/** @param {Side[]} sides */
export function inputsThatDiffer(sides) {
  const [a, b] = sides.map(({ units }) => units);
  return [
    ...unequal(sides.map(({ job }) => files(job))),
    ...(a && b ? unequal([unitCells(a, b), unitCells(b, a)]) : []),
    ...unequal(sides.map(({ job }) => dayFigures(job.result))),
  ];
}

/** A setting that one run's release did not have is no difference. @param {Job<Result>[]} jobs */
export function settingsThatDiffer(jobs) {
  const [a, b] = jobs.map(settingsOf);
  const shared = (/** @type {Fact} */ [label]) => [a, b].every((side) => side.some(([has]) => has === label));
  return unequal([a.filter(shared), b.filter(shared)]);
}
