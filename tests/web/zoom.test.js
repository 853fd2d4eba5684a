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
