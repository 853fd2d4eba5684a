import assert from "node:assert/strict";
import { test } from "node:test";

import { Ranges } from "../../assets/web/zoom.js";

const layoutOf = (x, y, type = "linear") => ({ xaxis: { range: x, type }, yaxis: { range: y } });

function shown(ranges, x, y) {
  const layout = layoutOf(x, y);
  ranges.apply(layout);
  return [layout.xaxis.range, layout.yaxis.range];
}

test("the y axis holds still while it suits, and the x axis always follows", () => {
  const ranges = new Ranges();
  shown(ranges, [0, 10], [0, 10]);
  assert.deepEqual(shown(ranges, [1, 9], [1, 9]), [
    [1, 9],
    [0, 10],
  ]);
});

test("the y axis moves for a curve that leaves it or that it would dwarf", () => {
  for (const wanted of [
    [-1, 9],
    [1, 11],
    [4, 6],
  ]) {
    const ranges = new Ranges();
    shown(ranges, [0, 10], [0, 10]);
    assert.deepEqual(shown(ranges, [0, 10], wanted)[1], wanted);
  }
});

test("a zoom outlasts new scenes until it is reset", () => {
  const ranges = new Ranges();
  const event = { "xaxis.range[0]": 2, "xaxis.range[1]": 3, dragmode: "zoom" };
  assert.deepEqual(ranges.note(event, layoutOf([2, 3], [0, 1])), ["xaxis"]);
  assert.deepEqual([ranges.isZoomed, ...shown(ranges, [0, 10], [0, 5])], [true, [2, 3], [0, 5]]);
  ranges.reset();
  assert.deepEqual([ranges.isZoomed, shown(ranges, [0, 10], [0, 5])[0]], [false, [0, 10]]);
});

test("the window of a log axis is in data units, and finite however far out", () => {
  const [ranges, layout] = [new Ranges(), layoutOf([2, 400], [0, 1], "log")];
  assert.equal(ranges.window(layout), null);
  ranges.note({ "xaxis.range": [2, 400] }, layout);
  const [from, to] = ranges.window(layout);
  assert.deepEqual([from, Number.isFinite(to), to > 1e307], [100, true, true]);
});

function sceneOf(y, range, type = "linear") {
  const spec = { type: "scatter", x: y.map((_, i) => i), y };
  const layout = { xaxis: { range: [0, 9], type: "linear" }, yaxis: { range, type } };
  return { traces: [{ spec, signature: String(y) }], layout };
}

function dragFrom(base) {
  const ranges = new Ranges();
  ranges.apply(structuredClone(base.layout));
  return ranges;
}

test("in a drag an axis holds still until it has lost the curves, and then gets ahead", () => {
  const base = sceneOf([1, 2, 3], [0, 4]);
  const ranges = dragFrom(base);
  assert.equal(ranges.follow(sceneOf([2, 3, 5], [0, 6]), base), false);
  assert.equal(ranges.follow(sceneOf([3, 6, 9], [0, 10]), base), true);
  assert.deepEqual(ranges.refitted, { yaxis: { range: [0, 16], type: "linear" } });
  assert.equal(ranges.follow(sceneOf([5, 10, 15], [0, 20]), base), false);
  assert.equal(ranges.follow(sceneOf([0.5, 1, 1.5], [0, 2]), base), true);
  assert.deepEqual([ranges.endDrag(), ranges.refitted, ranges.endDrag()], [true, {}, false]);
});

test("a log axis is judged in data units, and a zoomed one is never refitted", () => {
  const base = sceneOf([10, 20, 30], [0, 2], "log");
  const ranges = dragFrom(base);
  assert.equal(ranges.follow(sceneOf([40, 60, 90], [1, 3], "log"), base), false);
  const far = sceneOf([400, 600, 900], [2, 3], "log");
  assert.equal(dragFrom(base).follow(far, base), true);
  ranges.note({ "yaxis.range": [0, 1] }, base.layout);
  assert.equal(ranges.follow(far, base), false);
});

test("frames are rounded for the zoomed stretch of an axis, and else for the page's range", () => {
  const ranges = new Ranges();
  const xaxis = { type: "log", range: [0, 3] };
  const layout = { xaxis, yaxis2: { type: "linear", range: [1, -4] }, shapes: [] };
  ranges.note({ "xaxis.range[0]": 1 }, { xaxis: { range: [1, 1.5] } });
  assert.deepEqual(Object.fromEntries(ranges.spans(layout)), {
    "xaxis log": 0.5,
    "yaxis2 linear": 5,
  });
});
