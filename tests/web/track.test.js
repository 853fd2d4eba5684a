import assert from "node:assert/strict";
import { test } from "node:test";

import { allows, skipOver, stepped, stopAt } from "../../assets/web/track.js";

const REAL = { low: null, high: null, openLow: false, openHigh: false, integer: false };
const allowed = (domain, values) => values.filter((value) => allows({ ...REAL, ...domain }, value));

test("an end belongs to a domain unless it is open", () => {
  const values = [-0.1, 0, 0.5, 1, 1.1];
  assert.deepEqual(allowed({ low: 0, high: 1 }, values), [0, 0.5, 1]);
  assert.deepEqual(allowed({ low: 0, high: 1, openLow: true }, values), [0.5, 1]);
  assert.deepEqual(allowed({ low: 0, high: 1, openHigh: true }, values), [0, 0.5]);
});

test("an unbounded domain takes any finite number, and a count only whole ones", () => {
  assert.deepEqual(allowed({}, [-1e300, 2.5, NaN, Infinity]), [-1e300, 2.5]);
  assert.deepEqual(allowed({ integer: true }, [2, 2.5]), [2]);
});

test("an arrow key steps without a rounding error, and stops at the end of the domain", () => {
  const entry = { step: 0.1, domain: { ...REAL, low: 0, openLow: true } };
  assert.deepEqual([stepped(entry, 0.2, 1), stepped(entry, 0.1, -1)], [0.3, null]);
});

test("a dragged thumb leaves a skipped stretch by the nearer end", () => {
  const dragged = (value) => skipOver([1, 2], value, { dragged: true, before: 0 });
  assert.deepEqual([0.5, 1, 1.4, 1.6, 2, 3].map(dragged), [0.5, 1, 1, 2, 2, 3]);
  assert.equal(skipOver(null, 1.4, { dragged: true, before: 0 }), 1.4);
});

test("a key carries the thumb across a skipped stretch", () => {
  assert.equal(skipOver([1, 2], 1.1, { dragged: false, before: 1 }), 2);
  assert.equal(skipOver([1, 2], 1.9, { dragged: false, before: 2 }), 1);
});

test("a thumb lands on the nearest recorded value, or by keyboard on the next", () => {
  const at = (value, dragged, before) => stopAt([1, 10, 50], value, { dragged, before });
  assert.deepEqual([at(11, true, 10), at(31, true, 10), at(60, true, 10)], [10, 50, 50]);
  assert.deepEqual([at(11, false, 10), at(9, false, 10), at(0, false, 1)], [50, 1, 1]);
});
