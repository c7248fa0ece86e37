// Two runs against each other: figures, the settings that differ, and the schedules.

import { card, h } from "../core/dom.js";
import { amount, day, number, signed, withUnit } from "../core/format.js";
import { shownIf, slot } from "../core/live.js";
import { tableOf } from "../core/table.js";
import { chartCard } from "../charts/card.js";
import { sum } from "../charts/periods.js";
import { totalsFigure } from "../charts/totals.js";
import { banner } from "../shell/banner.js";
import { pair } from "../state/answers.js";
import { asText } from "../state/fields.js";
import { library, listed } from "../state/library.js";

/** @typedef {[a: Job<Result>, b: Job<Result>]} Pair */

/** @returns {Pair | null} */
function both() {
  const [a, b] = pair.map(({ value }) => value);
  return a?.result && b?.result ? [a, b] : null;
}

/** @param {Job<Result>} job */
function nameOf(job) {
  return library.runs.value?.find(({ id }) => id === job.id)?.name ?? "Unnamed run";
}

/**
 * @param {string} label
 * @param {(number | undefined)[]} values
 * @param {(value?: number) => string} format
 * @param {boolean} [comparable]
 */
function difference(label, [a, b], format, comparable = true) {
  return [
    label,
    format(a),
    format(b),
    comparable && a !== undefined && b !== undefined ? signed(b - a, format) : "–",
  ];
}

/** @param {Pair} jobs */
function figureRows(jobs) {
  const results = jobs.map(({ result }) => result);
  const [a, b] = results;
  const sameMoney = a.currency === b.currency;
  const label = (/** @type {string} */ name) => withUnit(name, sameMoney ? a.currency : "currencies differ");
  const names = new Set(results.flatMap(({ units }) => units.map(({ name }) => name)));
  /** @param {string} name */
  const energies = (name) =>
    results.map(({ schedule, period_hours }) =>
      Object.hasOwn(schedule, name) ? sum(schedule[name]) * period_hours : undefined,
    );
  return [
    difference(label("Expected profit"), [a.expected_profit, b.expected_profit], amount, sameMoney),
    difference(label("Worst-case CVaR"), [a.worst_case_cvar, b.worst_case_cvar], amount, sameMoney),
    difference("Energy (MWh)", [a.energy_mwh, b.energy_mwh], number),
    ...[...names]
      .filter((name) => energies(name).some((mwh) => (mwh ?? 0) >= 0.5))
      .map((name) => difference(`Energy of ${name}`, energies(name), number)),
  ];
}

/** @param {Job<Result>} job @returns {Json} */
function inputsOf({ case_id, prices_id, forecast_id, settings, result }) {
  /** @param {"cases" | "prices"} collection @param {string | null} id */
  const upload = (collection, id) => id && (listed(collection, id)?.name ?? "Deleted");
  const files = {
    units: upload("cases", case_id),
    prices: upload("prices", prices_id),
    forecast: upload("prices", forecast_id),
  };
  return { ...files, ...settings, calibration: result.calibration, date: result.date && day(result.date) };
}

/** @param {Pair} jobs */
function tables(jobs) {
  const [a, b] = jobs.map(inputsOf);
  const [first, second] = jobs;
  /** @type {Json} */
  const otherFile = {
    units: first.case_id !== second.case_id,
    prices: first.prices_id !== second.prices_id,
    forecast: first.forecast_id !== second.forecast_id,
  };
  const differing = Object.keys(a).filter((key) => otherFile[key] || asText(a[key]) !== asText(b[key]));
  const rows = differing.map((key) => [
    key.replaceAll("_", " "),
    asText(a[key]) || "–",
    asText(b[key]) || "–",
  ]);
  const otherMeasure = ["beta", "delta", "calibration", "gamma1", "gamma2"].some((key) =>
    differing.includes(key),
  );
  return [
    h("p", { class: "caption" }, `A is ${nameOf(first)}; B is ${nameOf(second)}.`),
    tableOf("Figures of the two runs", { columns: ["Figure", "A", "B", "B − A"], rows: figureRows(jobs) }),
    otherMeasure &&
      h(
        "p",
        { class: "hint" },
        "The two runs measure risk differently, so their worst-case CVaRs are not like for like.",
      ),
    rows.length
      ? tableOf("Settings that differ", { columns: ["What differs", "A", "B"], rows })
      : h("p", { class: "hint" }, "The settings are the same."),
  ];
}

export function comparison() {
  const inputs = () => [
    ...pair.map(({ value }) => value),
    ...Object.values(library).map(({ value }) => value),
  ];
  const schedules = () =>
    (both() ?? []).map((job, index) => ({ label: `${"AB"[index]}: ${nameOf(job)}`, result: job.result }));
  const figures = slot(inputs, () => {
    const jobs = both();
    return jobs && tables(jobs);
  });
  const chart = chartCard({
    id: "pair",
    title: "Their schedules",
    inputs,
    figure: () => totalsFigure(schedules()),
  });
  const failures = () =>
    pair.map((run) => run.error && banner("error", run.error.message, [["Try again", () => run.retry()]]));
  return [
    slot(() => pair.map(({ error }) => error), failures, { class: "messages" }),
    shownIf(both, h("div", { class: "grid" }, card("A against B", {}, figures), chart)),
  ];
}
