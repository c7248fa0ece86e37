// The MW between which each unit's offer curves let the auction choose.

import { counted, number } from "../core/format.js";
import { colour } from "../core/theme.js";
import { bandOf } from "./curve.js";
import { sum } from "./periods.js";
import { literal } from "./style.js";
import { unitMap } from "./unit-map.js";
import { leastMw, MOST_STRIPS, unitStrips } from "./unit-strips.js";

const BAND_OPACITY = 0.35;

/** @typedef {(unit: ScheduledUnit) => ReturnType<typeof bandOf>[]} Bands */

/** @param {{low: number, high: number}} band */
function inWords({ low, high }) {
  return low === high ? `${number(low, 1)} MW at any price` : `${number(low, 1)} to ${number(high, 1)} MW`;
}

/** @param {Result} result @param {ScheduledUnit[]} units @param {Bands} bandsOf */
function strips(result, units, bandsOf) {
  /** @param {ScheduledUnit} unit @param {string} tint */
  function bars(unit, tint) {
    const bands = bandsOf(unit);
    const shared = {
      name: literal(unit.name),
      customdata: bands.map(inWords),
      hovertemplate: "%{x}: %{customdata}",
    };
    // A store's band may lie below zero or span it.
    const firm = bands.map(({ low, high }) => Math.max(low, 0) + Math.min(high, 0));
    const open = { base: bands.map(({ low }) => low), y: bands.map(({ low, high }) => high - low) };
    return [
      { ...shared, y: firm, marker: { color: tint } },
      { ...shared, ...open, marker: { color: tint, opacity: BAND_OPACITY } },
    ];
  }
  const figure = unitStrips(result, units, bars);
  /** @type {LegendEntry[]} */
  const legend = [
    { label: "At any price", colour: colour("muted"), mark: "box" },
    { label: "If the price pays", colour: colour("edge"), mark: "box" },
  ];
  return {
    ...figure,
    legend: [...legend, ...figure.legend],
    caption: "The band of MW that each unit offers",
  };
}

/** @param {Result} result @param {Bands} bandsOf */
function map(result, bandsOf) {
  const cells = result.units.map((unit) =>
    bandsOf(unit).map((band) => ({
      shade: (band.high - band.low) / (unit.p_max_mw - leastMw(unit) || 1),
      text: inWords(band),
    })),
  );
  return {
    ...unitMap(result, cells, { high: "All of its range", low: "None: fixed output" }),
    caption: "Each unit's band: how much of its range the price decides. Click a row to see it.",
  };
}

/** @param {Result} result @param {ScheduledUnit[]} units @param {Record<string, Step[][]>} curves @returns {Figure} */
export function bandsFigure(result, units, curves) {
  /** @type {Bands} */
  const bandsOf = ({ name }) => curves[name].map(bandOf);
  const open = units.filter((unit) => bandsOf(unit).some(({ low, high }) => high > low));
  /** @param {ScheduledUnit} unit */
  function row(unit) {
    const bands = bandsOf(unit);
    const levels = [bands.map(({ low }) => low), result.schedule[unit.name], bands.map(({ high }) => high)];
    return [unit.name, unit.price_node, ...levels.map((mw) => number(sum(mw) * result.period_hours, 1))];
  }
  return {
    ...(units.length > MOST_STRIPS ? map(result, bandsOf) : strips(result, units, bandsOf)),
    summary: `The price decides the output of ${open.length} of ${counted(units.length, "unit")}.`,
    table: () => ({
      columns: ["Unit", "Node", "Least (MWh)", "At expected prices", "Most (MWh)"],
      textColumns: 2,
      rows: units.map(row),
    }),
  };
}
