import assert from "node:assert/strict";
import { test } from "node:test";

import { greyed } from "../../assets/web/print.js";

function line(color, dash = "solid", more = {}) {
  const trace = { mode: "lines", x: [1, 2], showlegend: true, legendgroup: color + dash };
  return { ...trace, line: { color, dash, width: 2 }, ...more };
}

test("fifteen curves all differ without colour", () => {
  const curves = Array.from({ length: 15 }, (_, i) => line(`hsl(${20 * i} 90% 50%)`));
  const printed = greyed(curves, true).map((trace) => trace.line);
  assert.equal(new Set(printed.map(({ color, dash }) => color + dash)).size, 15);
  for (const { color } of printed) assert.match(color, /^#(.)\1\1$/);
});

test("without a legend to tell them apart, all curves are solid", () => {
  const printed = greyed([line("red"), line("blue")], false);
  assert.deepEqual(
    printed.map((trace) => trace.line.dash),
    ["solid", "solid"],
  );
});

test("a curve's theory takes its dash, in a paler grey", () => {
  const curves = [line("red"), line("blue"), line("blue", "dot", { showlegend: false })];
  const [red, blue, theory] = greyed(curves, true).map((trace) => trace.line);
  assert.notEqual(blue.dash, red.dash);
  assert.deepEqual([theory.dash, blue.color, theory.color], [blue.dash, "#000", "#999"]);
});

test("markers differ by symbol and listed regions by hatching, and a band stays plain", () => {
  const dots = ["red", "blue"].map((color) => ({ x: [1, 2], marker: { color } }));
  const fills = ["red", "blue", "green"].map((fillcolor, i) => ({ fillcolor, showlegend: i < 2 }));
  const [dot, otherDot, region, otherRegion, band] = greyed([...dots, ...fills], true);
  assert.notEqual(dot.marker.symbol, otherDot.marker.symbol);
  assert.notEqual(region.fillpattern.shape, otherRegion.fillpattern.shape);
  assert.deepEqual(band, { fillcolor: "#555", showlegend: false });
});
