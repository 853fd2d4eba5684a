// A chart as PNG, SVG or CSV, or as a figure for print.

import { ask } from "./hub.js";
import { forPrint } from "./print.js";
import { scaleType } from "./scene.js";

/** @import { Plot } from "./chart.js" */

/**
 * @param {Blob} blob
 * @param {string} name
 */
function save(blob, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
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
  if (millimetres) return forPrint(plot.data, layout, millimetres);
  const size = { width: Math.max(plot.clientWidth, 720), height: Math.max(plot.clientHeight, 420) };
  const scale = format === "png" ? 3 : 1;
  const address = await Plotly.toImage({ data: plot.data, layout }, { format, scale, ...size });
  return (await fetch(address)).blob();
}

/** @param {Wire.Chart} data */
async function table({ revision, name }) {
  return (await ask("table", { revision, chart: name }))?.blob();
}

/**
 * Gives false if the server could not supply the table.
 * @param {Plot} plot
 * @param {Wire.Chart} data
 * @param {"png" | "svg" | "csv"} format
 * @param {number} [millimetres]
 */
export async function download(plot, data, format, millimetres) {
  const blob = await (format === "csv" ? table(data) : picture(plot, format, millimetres));
  const page = location.pathname.split("/").pop() || "explorer";
  const width = millimetres ? `-${millimetres}mm` : "";
  if (blob) save(blob, `tailpath-${page}-${data.name}${width}.${format}`);
  return Boolean(blob);
}
