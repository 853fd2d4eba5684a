import assert from "node:assert/strict";
import { test } from "node:test";

import { outline, PARTS } from "../../assets/web/outline.js";

const SCALE = { length: 100, toPixel: (value) => value };

/** The path, with its coordinates in pixels. */
function path(x, y, mode = "lines") {
  const text = outline({ x, y, mode }, SCALE, SCALE);
  return text.replace(/(-?\d+),(-?\d+)/g, (_, a, b) => `${a / PARTS},${b / PARTS}`);
}

test("a straight line keeps only its ends, and a corner is kept", () => {
  assert.equal(path([0, 1, 2, 3], [0, 2, 4, 6]), "M0,0L3,6");
  assert.equal(path([0, 1, 2, 3, 4], [0, 0, 0, 5, 10]), "M0,0L2,0L4,10");
});

test("a line that turns back or stands upright keeps its turning points", () => {
  assert.equal(path([0, 9, 4], [0, 0, 0]), "M0,0L9,0L4,0");
  assert.equal(path([1, 1, 1], [0, 9, 4]), "M1,0L1,9L1,4");
});

test("an undefined value breaks the line", () => {
  assert.equal(path([0, 1, 2, 3, 4], [1, 1, NaN, 2, 2]), "M0,1L1,1M3,2L4,2");
  assert.equal(path([0, 1], [NaN, Infinity]), "");
});

test("a huge value stays on its own side of the chart", () => {
  assert.equal(path([0, 1], [-1e30, 1e30]), "M0,-20000L1,20000");
});

test("markers outside the panel are left out", () => {
  assert.equal(path([-1, 5, 6, 101], [5, 5, 200, 5], "markers"), "M5,5h1");
});

test("a curve loses most of its vertices, and no point is off by half a pixel", () => {
  const x = Array.from({ length: 800 }, (_, i) => i / 8);
  const y = x.map((value) => 50 + 30 * Math.sin(value / 7) + Math.sin(value));
  const kept = path(x, y)
    .slice(1)
    .split("L")
    .map((pair) => pair.split(",").map(Number));
  assert.ok(kept.length < 100);
  x.forEach((value, i) => {
    const next = Math.max(
      kept.findIndex(([at]) => at >= value),
      1,
    );
    const [[x0, y0], [x1, y1]] = [kept[next - 1], kept[next]];
    assert.ok(Math.abs(y0 + ((y1 - y0) * (value - x0)) / (x1 - x0) - y[i]) < 0.5, `at ${value}`);
  });
});
