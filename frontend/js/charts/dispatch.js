import { number } from "../core/format.js";
import { ifAsExpected } from "../core/forms.js";
import { rowsOf } from "../core/table.js";
import { colour } from "../core/theme.js";
import {
  availableMw,
  periodAxis,
  periodHeading,
  periodLabels,
  sum,
  totalOf,
  totalOutput,
} from "./periods.js";
import { axis, DISTINCT_COLOURS, drawn, lineOf, literal, rangeAround, seriesColour } from "./style.js";

/**
 * Output stacked by unit, with charging below the axis, against the load and the capacity.
 * @param {Result} result
 * @returns {Figure}
 */
export function dispatchFigure(result) {
  const x = periodLabels(result);
  const total = totalOutput(result);
  const units = result.units.length > DISTINCT_COLOURS ? busiestFirst(result) : result.units;
  const many = units.length > DISTINCT_COLOURS;
  const hovertemplate = many ? "%{x}: %{y:,.1f} MW" : "%{y:,.1f} MW";
  const ceilings = ceilingsOf(result);
  const lines = drawn(
    ceilings.map(({ name, y }, index) =>
      lineOf(
        name,
        colour("text"),
        { x, y, hovertemplate },
        { shape: "hvh", width: 1.5, dash: index ? "dot" : "solid" },
      ),
    ),
  );
  const bars = units.map(({ name }, index) => ({
    type: "bar",
    name: literal(name),
    x,
    y: result.schedule[name],
    marker: {
      color: seriesColour(index, units.length),
      line: { color: colour("surface"), width: many ? 0.3 : 0 },
    },
    hovertemplate,
  }));
  /** @type {LegendEntry[]} */
  const legend = units.map(({ name }, index) => ({
    label: name,
    colour: bars[index].marker.color,
    mark: "box",
  }));
  const ends = [
    { ...legend[0], label: "Most energy" },
    { ...legend[legend.length - 1], label: "Least energy" },
  ];
  const chargeMw = sum(result.units.map(({ charge_max_mw = 0 }) => charge_max_mw));
  const selling = totalOf(
    x,
    bars.map(({ y }) => y.map((mw) => Math.max(mw, 0))),
  );
  const [bottom, top] = rangeAround([-chargeMw, ...ceilings.flatMap(({ y }) => y)], selling);
  const against = result.load_mw ? "the load" : "capacity (the case has no load)";
  return {
    traces: [...bars, ...lines.traces],
    layout: {
      barmode: "relative",
      hovermode: many ? "closest" : "x unified",
      shapes: lines.traces.flatMap(endsOf),
      xaxis: periodAxis(x),
      yaxis: axis({ range: [chargeMw ? bottom : 0, top], tickformat: ",~f" }),
    },
    fixedRanges: true,
    legend: [...(many ? ends : legend), ...lines.legend],
    caption: chargeMw
      ? `MW sold by unit${ifAsExpected(result)}. Charging is below the axis.`
      : `MW sold by unit, against ${against}${ifAsExpected(result)}`,
    summary: `Total output runs from ${number(Math.min(...total))} to ${number(Math.max(...total))} MW. ${ceilings[0].name} peaks at ${number(Math.max(...ceilings[0].y))} MW.`,
    table: () => ({
      columns: [periodHeading(result), "Output (MW)", ...ceilings.map(({ name }) => `${name} (MW)`)],
      rows: rowsOf(x, [total, ...ceilings.map(({ y }) => y)], (mw) => number(mw, 1)),
    }),
  };
}

/** Beside a load, the capacity is drawn only where it changes with the day. @param {Result} result */
function ceilingsOf(result) {
  const isDated = Object.keys(result.available_mw ?? {}).length > 0;
  const eachUnit = result.units.map((unit) => availableMw(result, unit));
  const capacity = { name: isDated ? "Available capacity" : "Capacity", y: totalOf(eachUnit[0], eachUnit) };
  return result.load_mw ? [{ name: "Load", y: result.load_mw }, ...(isDated ? [capacity] : [])] : [capacity];
}

/** The units that run, by falling energy. @param {Result} result */
function busiestFirst({ units, schedule }) {
  const energy = new Map(units.map((unit) => [unit, sum(schedule[unit.name].map(Math.abs))]));
  const of = (/** @type {ScheduledUnit} */ unit) => energy.get(unit) ?? 0;
  return units.filter((unit) => of(unit) > 1e-4).sort((one, other) => of(other) - of(one));
}

/**
 * A stepped line runs from the middle of the first period to that of the last. These finish it.
 * @param {Json} trace
 */
function endsOf({ y, line: { color, width, dash } }) {
  const last = y.length - 1;
  return [
    [0, -0.5],
    [last, last + 0.5],
  ].map(([x0, x1]) => ({ type: "line", x0, x1, y0: y[x0], y1: y[x0], line: { color, width, dash } }));
}
