import assert from "node:assert/strict";
import { test } from "node:test";

import { onTheirWay, plan } from "../../assets/web/plan.js";

const SPEC = { track: [0, 100], step: 1, skip: null };
const IDLE = {
  spec: SPEC,
  thumb: null,
  trail: [],
  frameMs: 10,
  lagMs: 10,
  now: 1000,
  has: () => false,
};
const ascending = (values) => [...values].sort((a, b) => a - b);

/** A thumb that has come to 50 from `value` in the last 100 ms. */
function movingFrom(value) {
  const trail = [
    { value, time: 900 },
    { value: 50, time: 1000 },
  ];
  return { ...IDLE, thumb: 50, trail };
}

test("a hovered slider asks for its ends, and then halves the gaps", () => {
  const spec = { ...SPEC, track: [0, 0.8], step: 0.1 };
  assert.deepEqual(plan({ ...IDLE, spec }), [0, 0.8, 0.4, 0.2, 0.6, 0.1, 0.3, 0.5, 0.7]);
});

test("a long track is covered with 101 frames, none of them twice", () => {
  const spec = { ...SPEC, track: [0, 5000] };
  const asked = plan({ ...IDLE, spec }).slice(0, 40);
  asked.push(...plan({ ...IDLE, spec, has: (value) => asked.includes(value) }));
  assert.deepEqual(
    ascending(asked),
    Array.from({ length: 101 }, (_, i) => 50 * i),
  );
});

test("a skipped stretch is not asked for, and a track may be one point", () => {
  const spec = { ...SPEC, track: [0, 5], skip: [1, 4] };
  assert.deepEqual(ascending(plan({ ...IDLE, spec })), [0, 1, 4, 5]);
  assert.deepEqual(plan({ ...IDLE, spec: { ...SPEC, track: [3, 3] } }), [3]);
});

test("a thumb that has come to rest asks for its own frame first", () => {
  assert.deepEqual(plan({ ...movingFrom(40), now: 1200 }).slice(0, 3), [50, 0, 100]);
});

test("a moving thumb asks only for frames that can arrive before it does", () => {
  // At 8 steps in 100 ms it is 5 steps on before the 60 ms of travel and work have passed.
  assert.deepEqual(plan(movingFrom(42)).slice(0, 3), [55, 56, 57]);
  assert.deepEqual(plan(movingFrom(58)).slice(0, 3), [45, 44, 43]);
});

test("a thumb that outruns every frame takes its own", () => {
  assert.deepEqual(plan({ ...movingFrom(42), frameMs: 1000 }), [50]);
});

test("over a slow link it asks further ahead, by the way that it goes in a round trip", () => {
  assert.deepEqual(plan({ ...movingFrom(42), lagMs: 160 }).slice(0, 3), [67, 68, 69]);
});

test("the frames that are made during a round trip count as on their way", () => {
  const awaited = [5, 6, 7, 8, 9];
  assert.deepEqual(onTheirWay(awaited, { frameMs: 40, lagMs: 150 }), [5, 6, 7]);
  assert.deepEqual(onTheirWay(awaited, { frameMs: 40, lagMs: 5 }), []);
  assert.deepEqual(onTheirWay(awaited, { frameMs: 0, lagMs: 150 }), []);
});
