// What the sliders and charts of one page share, and their two lines to Python: events through
// Streamlit, and frames and tables over HTTP.

/** @import { Chart } from "./chart.js" */

/** @type {Map<string, Chart>} */
export const charts = new Map();

/** The latest group of sliders under each parent element. @type {Map<Element, Wire.Sliders>} */
export const sliderGroups = new Map();

/** The controls that have a value which they have not sent yet. @type {Set<{ flush(): void }>} */
export const unsent = new Set();

/** @type {Streamlit.Component | null} */
let latest = null;
/** @type {string | null} */
let token = null;
/** @type {(Wire.Event & { number: number })[]} */
let unacknowledged = [];
/** The controls that the last few events came from. @type {Map<number, Element | undefined>} */
const controls = new Map();
const CONTROLS_KEPT = 20;
let lastNumber = 0;
/** Events up to this one went to an earlier server session. */
let forgotten = 0;
let lastSlide = 0;
let held = 0;

/**
 * Note what a run has confirmed. A new token means a new server session, which knows nothing.
 * @param {Streamlit.Component} component
 */
export function hear(component) {
  latest = component;
  const { data } = component;
  if (data.token !== token) [unacknowledged, forgotten] = [[], lastNumber];
  token = data.token;
  unacknowledged = unacknowledged.filter((event) => event.number > data.acknowledged);
}

/**
 * Streamlit calls a component after an import, so two quick runs can reach it in either order.
 * @param {Streamlit.Component} component
 */
export function isOvertaken({ data, parentElement: parent }) {
  const last = parent.lastRun;
  if (last?.token === data.token && data.serial < last.serial) return true;
  parent.lastRun = { token: data.token, serial: data.serial };
  return false;
}

/**
 * Send an event, and give its number. Earlier ones go along, as Streamlit may merge two quick
 * reruns into one.
 * @param {Streamlit.Component} component
 * @param {Wire.Event} event
 * @param {Element} [control] where a refusal is to be explained
 */
export function send(component, event, control) {
  unacknowledged.push({ ...event, number: ++lastNumber });
  controls.set(lastNumber, control).delete(lastNumber - CONTROLS_KEPT);
  component.setStateValue("events", [...unacknowledged]);
  return lastNumber;
}

export function sendAll() {
  for (const control of [...unsent]) control.flush();
}

/** @param {number} number */
export function controlOf(number) {
  return controls.get(number);
}

export function lastEvent() {
  return lastNumber;
}

/**
 * Whether the run of `data` reflects an event, or no run ever will.
 * @param {number} number
 * @param {Wire.Run} data
 */
export function isAcknowledged(number, data) {
  return number <= Math.max(data.acknowledged, forgotten);
}

// Streamlit reconnects without a run. A restarted server would then know nothing of this page, and
// lose the first move of a control.
const CONNECTION = "data-test-connection-state";
new MutationObserver(([{ target }]) => {
  const component = charts.values().next().value?.component ?? latest;
  if (component && target instanceof Element && target.getAttribute(CONNECTION) === "CONNECTED") {
    send(component, { kind: "wake", name: "" });
  }
}).observe(document.body, { subtree: true, attributeFilter: [CONNECTION] });

/**
 * Whether `data` reflects every move of a slider, and none is in the user's hand.
 * @param {Wire.Run} data
 */
export function isSettled(data) {
  return held === 0 && isAcknowledged(lastSlide, data);
}

/**
 * @param {Streamlit.Component} component
 * @param {string} name
 * @param {number | null} value
 * @param {Element} [control]
 */
export function sendSlide(component, name, value, control) {
  lastSlide = send(component, { kind: "slide", name, value }, control);
}

export function hold() {
  held += 1;
}

export function release() {
  held -= 1;
}

/**
 * Ask the server about the view on show. Gives null if it has moved on or cannot be reached.
 * @template {keyof Wire.Requests} Route
 * @param {Route} route
 * @param {Wire.Requests[Route]} question
 * @param {AbortSignal} [signal]
 */
export async function ask(route, question, signal) {
  try {
    const response = await fetch(new URL(`../../${route}`, import.meta.url), {
      method: "POST",
      body: JSON.stringify({ token, ...question }),
      signal,
    });
    return response.status === 200 ? response : null;
  } catch {
    return null;
  }
}

/** @param {ReadableStream<BufferSource>} body */
export async function* lines(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    /** @type {string[]} */
    const complete = (rest + part.value).split("\n");
    rest = complete.pop() ?? "";
    yield* complete;
  }
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {Element} [parent]
 */
export function element(tag, className, parent) {
  const made = document.createElement(tag);
  made.className = className;
  parent?.append(made);
  return made;
}

/**
 * @param {Node} node
 * @param {string} text
 */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}
