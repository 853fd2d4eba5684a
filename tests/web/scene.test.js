import assert from "node:assert/strict";
import { test } from "node:test";

import { forPlotly, scaleType, unpack } from "../../assets/web/scene.js";

// The base64 of Python's struct.pack("<2d", 1, 0.1) and struct.pack("<4f", 1, 2, nan, 4).
const ARRAYS = {
  doubles: { bytes: 8, base64: "AAAAAAAA8D+amZmZmZm5Pw==" },
  singles: { bytes: 4, base64: "AACAPwAAAEAAAMB/AACAQA==" },
};
const named = (array, columns = 0) => ({ array, columns });
const only = (trace, known) => unpack({ arrays: ARRAYS, traces: [trace] }, known).traces[0];

test("arrays of both widths arrive exactly, and Plotly gets null for a gap", () => {
  const trace = only({ uid: "a", x: named("doubles"), y: named("singles") });
  assert.deepEqual(forPlotly(trace), { uid: "a", x: [1, 0.1], y: [1, 2, null, 4] });
});

test("a frame takes the arrays that it leaves out from the page, and adds none to it", () => {
  const known = { page: Float64Array.of(7) };
  assert.equal(only({ x: named("page"), y: named("doubles") }, known).spec.x, known.page);
  assert.deepEqual(Object.keys(known), ["page"]);
});

test("a rounded curve is retraced from its jumps, steps and gaps", () => {
  const arrays = {
    line: { step: 0.5, log: false, moves: "#QPN!#|$", jumps: [10, -3] },
    decades: { step: 1, log: true, moves: "#R!#", jumps: [0, 1] },
  };
  const [trace] = unpack({ arrays, traces: [{ x: named("line"), y: named("decades") }] }).traces;
  assert.deepEqual(forPlotly(trace), {
    x: [5, 5.5, 5.5, 4.5, null, -1.5, 20.5, -1.5],
    y: [1, 100, null, 10],
  });
});

test("a matrix is cut into rows", () => {
  const trace = only({ x: named("doubles"), y: named("doubles"), z: named("singles", 2) });
  assert.deepEqual(forPlotly(trace).z, [
    [1, 2],
    [null, 4],
  ]);
});

test("a signature changes with the numbers and with the style", () => {
  const trace = { x: named("doubles"), y: named("doubles"), opacity: 1 };
  const changes = [{}, { y: named("singles") }, { opacity: 0.5 }];
  const same = changes.map(
    (change) => only({ ...trace, ...change }).signature === only(trace).signature,
  );
  assert.deepEqual(same, [true, false, false]);
});

test("what Plotly changes in its trace does not reach the scene", () => {
  const trace = only({ x: named("doubles"), y: named("doubles"), line: { width: 2 } });
  forPlotly(trace).line.width = 9;
  assert.equal(trace.spec.line.width, 2);
});

test("fonts are scaled at any depth, and no other size is", () => {
  const layout = (size) => ({
    font: { size },
    shapes: [{ tickfont: { size } }],
    marker: { size: 3 },
    title: null,
  });
  assert.deepEqual(scaleType(layout(12), 1.5), layout(18));
});

test("a name below the ticks moves down as they grow, into a margin that grows too", () => {
  const layout = { margin: { l: 58, b: 44 }, annotations: [{ yshift: -42 }] };
  const larger = { margin: { l: 58, b: 66 }, annotations: [{ yshift: -63 }] };
  assert.deepEqual(scaleType(layout, 1.5), larger);
});
