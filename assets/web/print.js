// A figure restyled for a journal: one or two columns wide, with curves that differ without colour.

import { standalone } from "./standalone.js";

// The drawing is 4.7 pixels to the millimetre, at which 13-pixel type prints at 8 points.
const PIXELS_PER_MM = 4.7;
export const COLUMNS = { "One column": 85, "Two columns": 175 };

const DASHES = ["solid", "7px,3px", "1.5px,2.5px", "8px,3px,1.5px,3px", "14px,4px"];
const GREYS = ["#000", "#777", "#aaa"];
const HATCHES = ["", "/", "."];
const SYMBOLS = ["circle", "square-open", "triangle-up", "diamond-open", "cross"];

/** @typedef {Plotly.PlainTrace & { line: Plotly.Line }} LineTrace */

/**
 * @param {Plotly.PlainTrace} trace
 * @returns {trace is LineTrace}
 */
const isLine = (trace) => trace.mode === "lines";
/** @param {LineTrace} trace */
const isKey = ({ x }) => x.every((value) => value === null);
/** @param {LineTrace} trace */
const lineKey = ({ line }) => `${line.color} ${line.dash}`;
/** @param {(string | undefined)[]} keys */
const distinct = (keys) => [...new Set(keys.filter(Boolean))];

/**
 * Give each colour and dash on the screen a grey and a dash of its own.
 * @param {Plotly.PlainTrace[]} traces
 * @param {boolean} legend
 */
export function greyed(traces, legend) {
  const drawn = traces.filter(isLine).filter((trace) => trace.visible !== "legendonly");
  const listed = drawn.filter((trace) => trace.showlegend);
  // An unlisted dotted line is the theory for the listed line of its colour; an empty one is
  // their key.
  /** @param {LineTrace} trace */
  const explained = ({ line, legendgroup }) =>
    line.dash === "dot" && !listed.some((other) => other.legendgroup === legendgroup)
      ? listed.find((other) => other.line.color === line.color)
      : undefined;
  const lines = distinct(drawn.filter((trace) => !explained(trace) && !isKey(trace)).map(lineKey));
  const dots = distinct(traces.map((trace) => trace.marker?.color));
  const regions = distinct(traces.filter((trace) => trace.showlegend).map((t) => t.fillcolor));
  // Under contours, which carry the numbers, the shading stays pale.
  const darkest = traces.some((trace) => trace.type === "contour") ? "#b4b4b4" : "#444";
  return traces.map((trace) => {
    if (trace.type === "heatmap")
      return {
        ...trace,
        colorscale: [
          [0, darkest],
          [1, "#f0f0f0"],
        ],
      };
    if (regions.includes(trace.fillcolor)) {
      const shape = HATCHES[regions.indexOf(trace.fillcolor) % HATCHES.length];
      const fillpattern = { shape, fgcolor: "#333", bgcolor: "#fff", size: 6, solidity: 0.2 };
      return { ...trace, opacity: 1, fillcolor: "#d8d8d8", fillpattern };
    }
    if (isLine(trace)) {
      const place = legend ? Math.max(lines.indexOf(lineKey(explained(trace) ?? trace)), 0) : 0;
      const pale = explained(trace) || isKey(trace);
      const color = pale ? "#999" : GREYS[Math.floor(place / DASHES.length) % GREYS.length];
      const width = Math.min(trace.line.width, 1.5);
      return { ...trace, line: { color, width, dash: DASHES[place % DASHES.length] } };
    }
    if (trace.marker) {
      const symbol =
        trace.marker.symbol ?? SYMBOLS[dots.indexOf(trace.marker.color) % SYMBOLS.length];
      const line =
        trace.x.length === 1 && !symbol.endsWith("open") ? { color: "#fff", width: 1 } : {};
      return { ...trace, marker: { ...trace.marker, color: "#000", symbol, line } };
    }
    return trace.fillcolor ? { ...trace, fillcolor: "#555" } : trace;
  });
}

/** @param {Plotly.Shape} shape */
function greyedShape(shape) {
  if (shape.fillcolor) return { ...shape, fillcolor: "rgba(0,0,0,0.07)" };
  return { ...shape, line: { ...shape.line, color: "#777", width: 0.8 } };
}

/**
 * The SVG, sized in millimetres.
 * @param {Plotly.PlainTrace[]} data
 * @param {Plotly.Layout} layout
 * @param {number} millimetres
 */
export async function forPrint(data, layout, millimetres) {
  const panels = Object.keys(layout).filter((key) => key.startsWith("yaxis")).length;
  const width = Math.round(millimetres * PIXELS_PER_MM);
  const height = Math.round(Math.max(0.5 * width, 150 + 170 * panels));
  const grey = { ...layout, shapes: layout.shapes?.map(greyedShape) };
  const svg = await standalone(greyed(data, layout.showlegend), grey, width, height);
  svg.setAttribute("width", `${millimetres}mm`);
  svg.setAttribute(
    "height",
    `${((millimetres * svg.viewBox.baseVal.height) / width).toFixed(2)}mm`,
  );
  return svg;
}
