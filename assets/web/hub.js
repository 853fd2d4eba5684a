// What the sliders and charts of one page share, and their two lines to Python: events through
// Streamlit, and frames and tables over HTTP.

/** @import { Chart } from "./chart.js" */

/** @type {Map<string, Chart>} */
export const charts = new Map();

/** @type {Streamlit.Component | null} */
let latest = null;
/** @type {string | null} */
let token = null;
/** @type {(Wire.Event & { number: number })[]} */
let unacknowledged = [];
let lastNumber = 0;
let lastSlide = 0;
/** @type {string | null} */
let slideToken = null;
let held = 0;

/**
 * Note what a run has confirmed. A new token means a new server session, which knows nothing.
 * @param {Streamlit.Component} component
 */
export function hear(component) {
  latest = component;
  const { data } = component;
  if (data.token !== token) unacknowledged = [];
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
 * Send an event. Earlier ones go along, as Streamlit may merge two quick reruns into one.
 * @param {Streamlit.Component} component
 * @param {Wire.Event} event
 */
export function send(component, event) {
  unacknowledged.push({ ...event, number: ++lastNumber });
  component.setStateValue("events", [...unacknowledged]);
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
  const waiting = lastSlide > data.acknowledged && data.token === slideToken;
  return held === 0 && !waiting;
}

/**
 * @param {Streamlit.Component} component
 * @param {string} name
 * @param {number | null} value
 */
export function sendSlide(component, name, value) {
  send(component, { kind: "slide", name, value });
  [lastSlide, slideToken] = [lastNumber, token];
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
