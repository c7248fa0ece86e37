// Each unit's output: a strip for each of a few units, a map of all where there are many.

import { counted, number, short } from "../core/format.js";
import { ifAsExpected } from "../core/forms.js";
import { bandsFigure } from "./bands.js";
import { availableMw, sum } from "./periods.js";
import { literal } from "./style.js";
import { unitMap } from "./unit-map.js";
import { leastMw, MOST_STRIPS, unitStrips } from "./unit-strips.js";

/** @param {Result} result @param {string | null} only One unit's name, or null for all. @returns {Figure} */
export function unitsFigure(result, only) {
  const picked = result.units.filter(({ name }) => name === only);
  const units = picked.length ? picked : result.units;
  if (result.bid?.curves) return bandsFigure(result, units, result.bid.curves);
  const running = units.filter(({ name }) => result.schedule[name].some((mw) => mw > 0.05));
  return {
    ...(units.length > MOST_STRIPS ? map(result) : strips(result, units)),
    summary: `${running.length} of ${counted(units.length, "unit")} produce during the day.`,
    table: () => ({
      columns: ["Unit", "Node", "Min (MW)", "Max (MW)", "Peak (MW)", "Energy (MWh)", "Hours on"],
      textColumns: 2,
      rows: units.map((unit) => unitRow(result, unit)),
    }),
  };
}

/** @param {Result} result @param {ScheduledUnit} unit */
function unitRow({ schedule, is_on, period_hours }, unit) {
  const { name, price_node, p_max_mw } = unit;
  const figures = [leastMw(unit), p_max_mw, Math.max(...schedule[name]), sum(schedule[name]) * period_hours];
  const hoursOn = is_on[name].filter(Boolean).length * period_hours;
  return [name, price_node, ...figures.map((value) => number(value, 1)), short(hoursOn, 4)];
}

/** @param {Result} result @param {ScheduledUnit[]} units */
function strips(result, units) {
  const figure = unitStrips(result, units, ({ name }, color) => [
    { name: literal(name), y: result.schedule[name], marker: { color }, hovertemplate: "%{x}: %{y:,.1f} MW" },
  ]);
  return { ...figure, caption: `MW, between each unit's limits${ifAsExpected(result)}` };
}

/** 0 at the unit's minimum, 1 at its maximum, and -1 at its fastest charge. @param {ScheduledUnit} unit @param {number} mw */
function loading({ p_min_mw, p_max_mw, charge_max_mw }, mw) {
  if (charge_max_mw && mw < -0.05) return mw / charge_max_mw;
  return p_max_mw > p_min_mw ? Math.max(0, mw - p_min_mw) / (p_max_mw - p_min_mw) : Number(p_max_mw > 0);
}

/** @param {Result} result */
function map(result) {
  const cells = result.units.map((unit) => {
    const mostMw = availableMw(result, unit);
    return result.schedule[unit.name].map((mw, period) => ({
      shade: loading(unit, mw),
      text: `${number(mw, 1)} MW<br>Limits: ${short(leastMw(unit))} to ${short(mostMw[period])} MW`,
    }));
  });
  const below = result.units.some((unit) => unit.charge_max_mw) && "Charging";
  return {
    ...unitMap(result, cells, { high: "At maximum", low: "At minimum", below }),
    caption: `From minimum to maximum${ifAsExpected(result)}. Click a row to see that unit.`,
  };
}
