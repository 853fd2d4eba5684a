// Why something was not done, said beside the control that asked for it. The note floats, so that
// nothing moves under the pointer as it comes and goes.

import { element } from "./hub.js";

const MARGIN = 8;
// A control taller than this is a chart, and the note stands where it was clicked.
const TALL = 160;

const note = element("p", "tp-refusal");
note.popover = "manual";
note.setAttribute("role", "alert");

/** @type {Element | null} */
let beside = null;
let pointer = { x: 0, y: 0 };
let painting = 0;

/**
 * The note takes the theme from the component that it lies in.
 * @param {Element} parent
 */
export function keepNoteIn(parent) {
  if (note.parentElement !== parent) parent.append(note);
}

/**
 * @param {Element | null} control
 * @param {string} text
 */
export function explain(control, text) {
  withdraw();
  if (!note.isConnected) return;
  beside = control;
  note.textContent = text;
  note.showPopover();
  const box = control?.getBoundingClientRect();
  const spot = box && box.height > TALL && { x: pointer.x - box.left, y: pointer.y - box.top };
  if (box && !spot && (box.top < 0 || box.bottom > innerHeight)) {
    control?.scrollIntoView({ block: "center" });
  }
  const follow = () => {
    let at = control?.getBoundingClientRect();
    if (!at?.width)
      at = new DOMRect(pointer.x, pointer.y); // a menu that has closed
    else if (spot) at = new DOMRect(at.left + spot.x, at.top + spot.y);
    const { offsetWidth: width, offsetHeight: height } = note;
    const fitsBelow = at.bottom + height + 2 * MARGIN < innerHeight;
    note.style.top = `${fitsBelow ? at.bottom + MARGIN : at.top - MARGIN - height}px`;
    note.style.left = `${Math.max(MARGIN, Math.min(at.left, innerWidth - width - MARGIN))}px`;
    painting = requestAnimationFrame(follow);
  };
  follow();
}

export function withdraw() {
  cancelAnimationFrame(painting);
  if (note.matches(":popover-open")) note.hidePopover();
}

addEventListener(
  "pointerdown",
  ({ clientX: x, clientY: y }) => {
    pointer = { x, y };
    withdraw();
  },
  true,
);
addEventListener(
  "keydown",
  ({ key, target }) => {
    const triesAgain = key !== "Tab" && target instanceof Node && beside?.contains(target);
    if (key === "Escape" || triesAgain) withdraw();
  },
  true,
);
