// What every page does, whatever its controls. A button or link acts on the run that drew it, so a
// click that comes while an edit is on its way is held, and replayed once the page has caught up.
// An edit that is refused is explained, and the clicks that waited for it are dropped.

import { charts, controlOf, hear, isAcknowledged, isOvertaken, lastEvent, sendAll } from "./hub.js";
import { explain, keepNoteIn, withdraw } from "./refusal.js";

const SIDEBAR = "[data-testid=stSidebarNav] a";
const CHOICE = "[data-testid=stButtonGroup] button";
const BUTTON = ".stButton button, .stDownloadButton button, .stPageLink a, .tp-tools > *";
const HELD = `:is(${SIDEBAR}, ${CHOICE}, ${BUTTON}):not(.st-key-stop *)`;
// Streamlit's own controls, which ask for a run without an event of ours.
const ASKS_FOR_A_RUN = `${CHOICE}, .stButton button, .stCheckbox, .stRadio, [role=option]`;

const DEADLINE_MS = 15000;
const START_MS = 1000; // for such a run to begin; a click on the current choice starts none
const LOOK_MS = 30;
const LATE = "The page has not caught up with your last change. Click again to go on without it.";

/** @type {Wire.Page | null} */
let run = null;
/** @type {{ control: Element, event: Event }[]} */
let waiting = [];
/** @type {Element | null} the last of Streamlit's own controls that the user has touched */
let touched = null;
/** @type {Event | null} */
let replayed = null;
let runExpectedUntil = 0;
/** The last event that the user has chosen not to wait for, or null. @type {number | null} */
let givenUp = null;
/** A box is left when the button goes down, so its refusal can come before the click. */
let refusedSincePress = false;

/** @param {Element} control */
function isBehind(control) {
  if (!run || givenUp === lastEvent()) return false;
  if (!isAcknowledged(lastEvent(), run)) return true;
  // Another page starts from the settings, and need not wait for this one to be drawn.
  if (control.matches(SIDEBAR)) return false;
  if (control.matches(CHOICE) && !waiting.length) return false;
  if (performance.now() < runExpectedUntil) return true;
  // The runs that follow a study change no setting, and may leave no pause between them.
  if (run.ticking) return false;
  if (document.querySelector("[data-test-script-state=running]")) return true;
  const chart = [...charts.values()].find(({ root }) => root.contains(control));
  if (chart && chart.data.serial < run.serial) return true;
  return Boolean(control.closest(".tp-chart[aria-busy=true], .tp-code[aria-busy=true]"));
}

/** @param {Event} event */
function intercept(event) {
  if (!(event.target instanceof Element)) return;
  const control = event.target.closest(HELD);
  const acts = control?.matches("select") === (event.type === "change");
  if (control && acts && event !== replayed) {
    sendAll();
    if (refusedSincePress || isBehind(control)) {
      event.preventDefault();
      event.stopImmediatePropagation();
      if (refusedSincePress) drop(control);
      else hold(control, event);
      return;
    }
  }
  if (event.target.closest(ASKS_FOR_A_RUN)) runExpectedUntil = performance.now() + START_MS;
}

/**
 * @param {Element} control
 * @param {Event} event
 */
function hold(control, event) {
  // Another page makes this one's clicks pointless, and a second click on a download is impatience.
  if (control.matches(SIDEBAR)) dropAll();
  if (!control.closest(".stButton") && waiting.some((held) => held.control === control)) return;
  control.classList.add("tp-waiting");
  const queue = waiting;
  if (queue.push({ control, event }) === 1) replayInTurn(queue);
}

/** @param {typeof waiting} queue */
async function replayInTurn(queue) {
  let [deadline, calmLooks] = [performance.now() + DEADLINE_MS, 0];
  while (queue.length) {
    await new Promise((resolve) => setTimeout(resolve, LOOK_MS));
    if (queue !== waiting) return;
    const { control, event } = queue[0];
    // Streamlit says that a run has ended a moment before it shows the last of it.
    calmLooks = isBehind(control) ? 0 : calmLooks + 1;
    if (calmLooks > 1) {
      queue.shift();
      replay(control, event);
      [deadline, calmLooks] = [performance.now() + DEADLINE_MS, 0];
    } else if (performance.now() > deadline) {
      givenUp = lastEvent();
      dropAll();
      return explain(control, LATE);
    }
  }
}

/**
 * @param {Element} control
 * @param {Event} event
 */
function replay(control, event) {
  control.classList.remove("tp-waiting");
  const alike = [...document.querySelectorAll(HELD)].filter(
    (other) => other.textContent === control.textContent && other.checkVisibility(),
  );
  // Streamlit makes a new button when its help or its place has changed.
  const now = control.isConnected ? control : alike.length === 1 ? alike[0] : null;
  if (!now || now.matches(":disabled")) return;
  touched = now;
  replayed = event instanceof MouseEvent ? new MouseEvent("click", event) : new Event("change");
  now.dispatchEvent(replayed);
}

/** @param {Element} control */
function drop(control) {
  control.classList.remove("tp-waiting");
  if (control instanceof HTMLSelectElement) control.value = "";
}

function dropAll() {
  for (const { control } of waiting) drop(control);
  waiting = [];
}

/** @param {Event} event */
function notePress({ target }) {
  refusedSincePress = false;
  if (target instanceof Element) touched = target.closest(".stElementContainer") ?? touched;
}

for (const type of ["click", "change"]) addEventListener(type, intercept, true);
for (const type of ["pointerdown", "keydown"]) addEventListener(type, notePress, true);

/** @param {Streamlit.Component<Wire.Page>} component */
export function mount(component) {
  if (isOvertaken(component)) return;
  hear(component);
  keepNoteIn(component.parentElement);
  const [before, { refusal, serial, token }] = [run, component.data];
  run = component.data;
  if (token !== before?.token || serial !== before.serial) [runExpectedUntil, givenUp] = [0, null];
  if (refusal?.id === before?.refusal?.id) return;
  if (!refusal) return withdraw();
  // With a mouse button down or a click held, the user was going on as if the edit had been taken.
  refusedSincePress = document.body.matches(":active");
  dropAll();
  explain(controlOf(refusal.event) ?? touched, refusal.text);
}
