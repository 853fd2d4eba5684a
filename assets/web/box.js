// The number box, by itself or beside a slider. Its text goes to Python as it was typed, since only
// Python knows the notations that a file may use.

import { element, hear, isAcknowledged, isOvertaken, send, setText, unsent } from "./hub.js";
import { stepped } from "./track.js";

// Steps from the keyboard that follow each other this closely are sent as one.
export const QUIET_MS = 160;

/** @type {Record<string, number>} */
const ARROWS = { ArrowUp: 1, ArrowDown: -1 };

export class Box {
  /** @type {number | string | null} */
  value = null;
  /** The number of the last event sent. */
  sent = 0;
  /** @type {number | null} steps taken from a text that Python has yet to read, if there is one */
  steps = null;

  /**
   * @param {Element} parent
   * @param {{ component: Streamlit.Component, spec: Wire.Entry, moveTo?(value: number): void }} owner
   */
  constructor(parent, owner) {
    this.owner = owner;
    this.input = element("input", "tp-number", parent);
    Object.assign(this.input, { type: "text", autocomplete: "off", spellcheck: false });
    this.input.oninput = () => {
      clearTimeout(this.timer);
      this.steps = 0;
      unsent.add(this);
    };
    this.input.onblur = () => this.flush();
    this.input.onkeydown = (event) => {
      if (event.key === "Enter") this.flush();
      if (event.key === "Escape" && unsent.delete(this)) this.show(this.value);
      if (event.key in ARROWS && owner.spec.step) {
        event.preventDefault();
        this.step(ARROWS[event.key]);
      }
    };
  }

  /**
   * Show a value, unless that would wipe out what the user has typed.
   * @param {number | string | null} value
   */
  show(value) {
    if (unsent.has(this) || !isAcknowledged(this.sent, this.owner.component.data)) return;
    [this.value, this.steps] = [value, null];
    this.write();
  }

  write() {
    const { low, integer } = this.owner.spec.domain;
    this.input.value = String(this.value ?? "");
    if (!this.owner.spec.step) return;
    this.input.setAttribute("role", "spinbutton");
    // A phone's number pads have no minus.
    this.input.inputMode = low === null || low < 0 ? "text" : integer ? "numeric" : "decimal";
    this.input.ariaValueNow = this.input.value || null;
  }

  /** @param {number} direction */
  step(direction) {
    if (this.steps === null) {
      const value = stepped(this.owner.spec, Number(this.value ?? 0), direction);
      if (value === null) return;
      if (this.owner.moveTo) return this.owner.moveTo(value);
      this.value = value;
      this.write();
    } else {
      this.steps += direction;
    }
    unsent.add(this);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.flush(), QUIET_MS);
  }

  flush() {
    if (!unsent.delete(this) || !this.input.isConnected) return;
    const { component, spec } = this.owner;
    const typed = { name: spec.name, text: this.input.value, steps: this.steps ?? 0 };
    this.sent = send(component, { kind: "type", ...typed }, this.input);
  }
}

class LabelledBox {
  /** @param {Streamlit.Component<Wire.Box>} component */
  constructor(component) {
    this.component = component;
    this.spec = component.data;
    this.root = element("label", "tp-box", component.parentElement);
    this.label = element("span", "", this.root);
    this.box = new Box(this.root, this);
  }

  /** @param {Streamlit.Component<Wire.Box>} component */
  update(component) {
    [this.component, this.spec] = [component, component.data];
    setText(this.label, this.spec.label);
    this.box.input.ariaLabel = this.spec.label;
    this.box.input.placeholder = this.spec.placeholder;
    this.box.show(this.spec.value);
  }
}

/** @param {Streamlit.Component<Wire.Box, { box: LabelledBox }>} component */
export function mount(component) {
  const parent = component.parentElement;
  if (isOvertaken(component)) return;
  hear(component);
  if (!parent.box?.root.isConnected) parent.box = new LabelledBox(component);
  parent.box.update(component);
}
