import assert from "node:assert/strict";
import { test } from "node:test";

// The hub watches the page from the moment that it is imported.
globalThis.document = {};
globalThis.MutationObserver = class {
  observe() {}
};
const hub = await import("../../assets/web/hub.js");

/** A run reaches the page. Gives its component, which keeps the events last sent. */
function run(token, acknowledged = 0) {
  const component = {
    data: { token, acknowledged },
    setStateValue: (_, events) => Object.assign(component, { events }),
  };
  hub.hear(component);
  return component;
}

function sent(component, name) {
  hub.send(component, { name });
  return component.events.map((event) => event.name);
}

test("an event is repeated until it is acknowledged, but never to a new session", () => {
  const first = run("repeating");
  sent(first, "a");
  assert.deepEqual(sent(first, "b"), ["a", "b"]);
  assert.deepEqual(sent(run("repeating", first.events[0].number), "c"), ["b", "c"]);
  assert.deepEqual(sent(run("restarted"), "d"), ["d"]);
});

test("a page is unsettled from the press of a slider until the answer to its release", () => {
  const component = run("sliding");
  hub.hold();
  assert.equal(hub.isSettled(component.data), false);
  hub.release();
  hub.sendSlide(component, "k", 3);
  assert.equal(hub.isSettled(component.data), false);
  assert.equal(hub.isSettled(run("sliding", component.events[0].number).data), true);
  assert.equal(hub.isSettled(run("restarted").data), true);
});

test("a run is overtaken only by a later one of the same session", () => {
  const parentElement = {};
  const runs = [
    ["a", 5],
    ["a", 4],
    ["a", 5],
    ["b", 1],
  ];
  const overtaken = runs.map(([token, serial]) =>
    hub.isOvertaken({ data: { token, serial }, parentElement }),
  );
  assert.deepEqual(overtaken, [false, true, false, false]);
});
