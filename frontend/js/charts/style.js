// What all charts share: type, axes, colours, and the escaping of users' text.

import { colour, theme } from "../core/theme.js";

const FONT = getComputedStyle(document.body).fontFamily;
export const DISTINCT_COLOURS = 8;
// Stops of a blue-to-yellow ramp whose order survives every common kind of colour blindness.
const RAMP = {
  light: [
    [20, 52, 110],
    [33, 132, 160],
    [120, 190, 150],
    [235, 200, 80],
  ],
  dark: [
    [62, 105, 190],
    [50, 160, 185],
    [135, 205, 160],
    [245, 215, 105],
  ],
};

/**
 * Plotly reads tags, entities, "%{…}" and "$…$" in any text. This makes them plain characters.
 * @param {string} text
 */
export function literal(text) {
  return text.replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** @param {string} text @param {number} length */
export function clipped(text, length) {
  const signs = [...text];
  return signs.length > length ? `${signs.slice(0, length - 1).join("")}…` : text;
}

/** Distinct hues while they last, else steps along a ramp. @param {number} index @param {number} count */
export function seriesColour(index, count) {
  if (count <= DISTINCT_COLOURS) return colour(`series-${index + 1}`);
  const stops = theme.dark ? RAMP.dark : RAMP.light;
  const place = (index / (count - 1)) * (stops.length - 1);
  const low = Math.min(Math.floor(place), stops.length - 2);
  return `rgb(${stops[low].map((value, part) => Math.round(value + (stops[low + 1][part] - value) * (place - low)))})`;
}

/** A unit's colour in the dispatch, unless the fleet is too large for that. @template T @param {T[]} units @param {T} unit */
export function unitColour(units, unit) {
  return units.length > DISTINCT_COLOURS ? null : seriesColour(units.indexOf(unit), units.length);
}

/** @param {Json} [more] */
export function axis(more = {}) {
  return {
    fixedrange: true,
    ticks: "",
    gridcolor: colour("grid"),
    zerolinecolor: colour("edge"),
    linecolor: colour("edge"),
    ticklabelstandoff: 4,
    ...more,
  };
}

/**
 * A range around `steady` that widens only when `moving` leaves it, so that a slider rarely moves an axis.
 * @param {number[]} steady
 * @param {number[]} moving
 * @returns {number[]}
 */
export function rangeAround(steady, moving) {
  const [low, high] = [Math.min(...steady), Math.max(...steady)];
  // A frontier can be a single point; too narrow a range would need tick labels of many digits.
  const room = Math.max(0.06 * (high - low), 0.01 * Math.abs(high) - (high - low), 0.01);
  const fits = moving.every((value) => low - room <= value && value <= high + room);
  return fits ? [low - room, high + room] : rangeAround([...steady, ...moving], []);
}

/** @param {string} text */
export function titled(text) {
  return { title: { text: literal(text), standoff: 8, font: { size: 11 } } };
}

/** Margins are fixed, since Plotly draws twice to find its own. @param {Json} layout */
export function styled(layout) {
  return {
    font: { family: FONT, size: 11, color: colour("muted") },
    paper_bgcolor: "rgba(0,0,0,0)",
    plot_bgcolor: "rgba(0,0,0,0)",
    hoverlabel: {
      bgcolor: colour("surface"),
      bordercolor: colour("edge"),
      font: { color: colour("text"), size: 12 },
      namelength: -1,
    },
    showlegend: false,
    dragmode: false,
    bargap: 0.14,
    ...layout,
    margin: { l: 48, r: 12, t: 8, b: 26, ...layout.margin },
  };
}

/**
 * A line and its entry in the legend.
 * @param {string} label
 * @param {string} tint
 * @param {Json} trace
 * @param {Json} [line]
 * @returns {{trace: Json, entry: LegendEntry}}
 */
export function lineOf(label, tint, trace, line = {}) {
  return {
    trace: {
      type: "scatter",
      mode: "lines",
      name: literal(label),
      line: { color: tint, width: 2, ...line },
      ...trace,
    },
    entry: {
      label,
      colour: tint,
      mark: line.dash === "dot" ? "dot" : (line.dash ?? "solid") === "solid" ? "line" : "dash",
    },
  };
}

/**
 * Rings around chosen points.
 * @param {string} label
 * @param {Json} trace
 * @returns {{trace: Json, entry: LegendEntry}}
 */
export function ringsOf(label, trace) {
  const marker = { size: 14, symbol: "circle-open", color: colour("text"), line: { width: 2.5 } };
  return {
    trace: {
      type: "scatter",
      mode: "markers",
      name: label,
      marker,
      hoverinfo: "skip",
      cliponaxis: false,
      ...trace,
    },
    entry: { label, colour: colour("text"), mark: "ring" },
  };
}

/** A second cue beside colour, for lines that cross. @param {number} index */
export function seriesDash(index) {
  return index ? ["dash", "dot", "dashdot"][(index - 1) % 3] : "solid";
}

/** @param {{trace: Json, entry: LegendEntry}[]} parts */
export function drawn(parts) {
  return { traces: parts.map(({ trace }) => trace), legend: parts.map(({ entry }) => entry) };
}
