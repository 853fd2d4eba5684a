// A chart as PNG, SVG or CSV, or as a figure for print.

import { ask } from "./hub.js";
import { forPrint } from "./print.js";
import { scaleType } from "./scene.js";
import { standalone } from "./standalone.js";

/**
 * @import { Chart } from "./chart.js"
 * @import { Plot } from "./figure.js"
 */

const PNG_SCALE = 3;

/** @param {Plotly.PlainTrace} trace */
const isHidden = (trace) => trace.visible === "legendonly";

/**
 * @param {Blob} blob
 * @param {Chart} chart
 * @param {string} ending of the file's name
 */
export function save(blob, chart, ending) {
  const page = location.pathname.split("/").pop() || "explorer";
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = `tailpath-${page}-${chart.data.name}${ending}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

/**
 * Pictures are dark on white whatever the page's theme, as they are bound for documents.
 * @param {Plot} plot
 * @param {"png" | "svg"} format
 * @param {number} [millimetres]
 */
async function picture(plot, format, millimetres) {
  const layout = scaleType(structuredClone(plot.layout), 1 / plot.typeScale);
  layout.paper_bgcolor = layout.plot_bgcolor = "#fff";
  layout.font = { ...layout.font, color: "#1f2430", family: "Helvetica, Arial, sans-serif" };
  // A hidden curve has no place in the legend of a picture.
  const data = plot.data.map((trace) =>
    isHidden(trace) ? { ...trace, showlegend: false } : trace,
  );
  if (millimetres) return asFile(await forPrint(data, layout, millimetres));
  const [width, height] = [Math.max(plot.clientWidth, 720), Math.max(plot.clientHeight, 420)];
  const svg = await standalone(data, layout, width, height);
  return format === "svg" ? asFile(svg) : asPng(svg);
}

/** @param {SVGSVGElement} svg */
function asFile(svg) {
  return new Blob([new XMLSerializer().serializeToString(svg)], { type: "image/svg+xml" });
}

/** @param {SVGSVGElement} svg */
async function asPng(svg) {
  const image = Object.assign(new Image(), { src: URL.createObjectURL(asFile(svg)) });
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  URL.revokeObjectURL(image.src);
  return canvas.convertToBlob({ type: "image/png" });
}

/** @param {Chart} chart */
async function table({ plot, ranges, data }) {
  const hidden = [...new Set(plot.data.filter(isHidden).map((trace) => trace.legendgroup ?? ""))];
  const shown = { hidden, zoom: ranges.windows(plot.layout) };
  return (await ask("table", { revision: data.revision, chart: data.name, ...shown }))?.blob();
}

/**
 * Gives false if the server could not supply the table.
 * @param {Chart} chart
 * @param {"png" | "svg" | "csv"} format
 * @param {number} [millimetres]
 */
export async function download(chart, format, millimetres) {
  const blob = await (format === "csv" ? table(chart) : picture(chart.plot, format, millimetres));
  const width = millimetres ? `-${millimetres}mm` : "";
  if (blob) save(blob, chart, `${width}.${format}`);
  return Boolean(blob);
}
