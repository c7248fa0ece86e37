import { number } from "../core/format.js";
import { rowsOf } from "../core/table.js";
import { colour } from "../core/theme.js";
import { periodAxis, periodHeading, periodLabels, sum, totalOutput } from "./periods.js";
import { axis, DISTINCT_COLOURS, lineOf, literal, rangeAround, seriesColour } from "./style.js";

/** Output stacked by unit, against the load or else the capacity. @param {Result} result @returns {Figure} */
export function dispatchFigure(result) {
  const x = periodLabels(result);
  const total = totalOutput(result);
  const units = result.units.length > DISTINCT_COLOURS ? busiestFirst(result) : result.units;
  const many = units.length > DISTINCT_COLOURS;
  const capacityMw = sum(result.units.map((unit) => unit.p_max_mw));
  const ceiling = result.load_mw ?? x.map(() => capacityMw);
  const ceilingName = result.load_mw ? "Load" : "Capacity";
  const hovertemplate = many ? "%{x}: %{y:,.1f} MW" : "%{y:,.1f} MW";
  const limit = lineOf(
    ceilingName,
    colour("text"),
    { x, y: ceiling, hovertemplate },
    { shape: "hvh", width: 1.5 },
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
  return {
    traces: [...bars, limit.trace],
    layout: {
      barmode: "relative",
      hovermode: many ? "closest" : "x unified",
      shapes: endsOf(limit.trace),
      xaxis: periodAxis(x),
      yaxis: axis({ range: [0, rangeAround([0, ...ceiling], total)[1]], tickformat: ",~f" }),
    },
    fixedRanges: true,
    legend: [...(many ? ends : legend), limit.entry],
    caption: `MW sold, stacked by unit, against ${result.load_mw ? "the load" : "capacity (the case has no load)"}`,
    summary: `Total output runs from ${number(Math.min(...total))} to ${number(Math.max(...total))} MW. ${ceilingName} peaks at ${number(Math.max(...ceiling))} MW.`,
    table: () => ({
      columns: [periodHeading(result), "Output (MW)", `${ceilingName} (MW)`],
      rows: rowsOf(x, [total, ceiling], (mw) => number(mw, 1)),
    }),
  };
}

/** The units that run, by falling energy. @param {Result} result */
function busiestFirst({ units, schedule }) {
  const energy = (/** @type {ScheduledUnit} */ { name }) => sum(schedule[name]);
  return units.filter((unit) => energy(unit) > 1e-4).sort((one, other) => energy(other) - energy(one));
}

/**
 * A stepped line runs from the middle of the first period to that of the last. These finish it.
 * @param {Json} trace
 */
function endsOf({ y, line: { color, width } }) {
  const last = y.length - 1;
  return [
    [0, -0.5],
    [last, last + 0.5],
  ].map(([x0, x1]) => ({ type: "line", x0, x1, y0: y[x0], y1: y[x0], line: { color, width } }));
}
