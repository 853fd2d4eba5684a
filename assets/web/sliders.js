// The live slider: a native range input with a number box. While it is held the charts show
// frames; on release its value goes to Python.

import { Box, QUIET_MS } from "./box.js";
import {
  charts,
  element,
  hear,
  hold,
  isOvertaken,
  isSettled,
  release,
  sendSlide,
  setText,
  sliderGroups,
  unsent,
} from "./hub.js";
import { bringChart } from "./reach.js";
import { Sweep } from "./sweep.js";
import { paint, skipOver } from "./track.js";

const HOVER_MS = 70;
const PLAY_MS = 6000; // for the whole track

export class Slider {
  /** @type {number | null} the value in the user's hand, or null unless the slider is held */
  thumb = null;
  /** NaN until the first update. */
  value = NaN;
  pressed = false;
  /** @type {AbortController | null} */
  playing = null;
  /** @type {(() => void) | null} */
  putBack = null;

  /**
   * @param {Streamlit.Component} component
   * @param {Wire.Slider} spec
   */
  constructor(component, spec) {
    this.component = component;
    this.spec = spec;
    this.revision = component.data.revision;
    this.root = element("div", "tp-slider");
    const label = element("label", "", this.root);
    this.symbol = element("span", "tp-symbol", label);
    this.meaning = element("span", "tp-meaning", label);
    this.range = element("input", "", this.root);
    this.range.type = "range";
    this.box = new Box(this.root, this);
    this.player = element("button", "tp-play", this.root);
    this.player.type = "button";
    this.player.onclick = () => (this.playing ? this.pause() : this.play());
    label.onclick = () => this.range.focus();

    this.sweep = new Sweep(this);
    this.range.onpointerenter = () => setTimeout(() => this.sweep.run(), HOVER_MS);
    this.range.onfocus = () => this.sweep.run();
    this.range.onpointerdown = (event) => event.button === 0 && this.press();
    this.range.oninput = () => this.slide();
  }

  get isWanted() {
    const near = this.thumb !== null || this.range.matches(":hover, :focus-visible");
    return near && this.root.isConnected && !this.range.disabled;
  }

  /**
   * @param {Streamlit.Component} component
   * @param {Wire.Slider} spec
   * @param {boolean} sameReasonAsAbove
   */
  update(component, spec, sameReasonAsAbove) {
    const { data } = component;
    [this.component, this.spec, this.revision] = [component, spec, data.revision];
    const shown = spec.disabled && !sameReasonAsAbove ? spec.disabled : spec.meaning;
    setText(this.symbol, spec.symbol);
    setText(this.meaning, shown);
    this.root.title = spec.disabled;
    this.root.classList.toggle("tp-disabled", Boolean(spec.disabled));
    this.range.setAttribute("aria-label", `${spec.symbol}, ${spec.meaning}`);
    this.range.setAttribute("aria-description", spec.disabled);
    this.box.input.setAttribute("aria-label", `${spec.symbol}, exact value`);
    this.player.setAttribute("aria-label", `Sweep ${spec.symbol}`);
    this.player.setAttribute("aria-pressed", String(Boolean(this.playing)));
    this.range.disabled = this.box.input.disabled = this.player.disabled = Boolean(spec.disabled);
    if (isSettled(data) || Number.isNaN(this.value)) {
      Object.assign(this.range, { min: spec.track[0], max: spec.track[1], step: spec.step });
      this.box.input.style.width = `${Math.max(6, String(spec.track[1]).length + 1)}ch`;
      this.showValue(spec.value);
    }
    if (this.isWanted) this.sweep.run();
  }

  /** @param {number} value */
  showValue(value) {
    this.value = value;
    this.range.value = String(value);
    this.box.show(value);
    this.range.style.setProperty("--tp-paint", paint(this.spec, value));
  }

  grab() {
    clearTimeout(this.timer);
    if (this.thumb === null) hold();
    this.thumb = this.value;
    unsent.add(this);
    this.sweep.run();
  }

  /** Carry the thumb to the end of its track, from the start if it is nearly there already. */
  play() {
    const [low, high] = this.spec.track;
    const from = this.value > high - (high - low) / 10 ? low : this.value;
    this.pressed = true;
    this.sweep.position = from;
    this.grab();
    this.player.setAttribute("aria-pressed", "true");
    // A press anywhere else may change the view that the frames belong to.
    this.playing = new AbortController();
    const { signal } = this.playing;
    /** @param {Event & { key?: string }} event */
    const elsewhere = ({ target, key = " " }) => {
      const clicks = target === this.player && [" ", "Enter"].includes(key);
      if (!clicks) this.pause();
    };
    for (const type of ["pointerdown", "keydown"]) {
      addEventListener(type, elsewhere, { signal, capture: true });
    }
    const began = performance.now();
    const step = () => {
      if (signal.aborted) return;
      const reached = from + ((high - low) * (performance.now() - began)) / PLAY_MS;
      this.range.value = String(reached);
      if (this.range.valueAsNumber !== this.value) this.slide();
      if (reached >= high || !this.root.isConnected) this.pause();
      else requestAnimationFrame(step);
    };
    step();
  }

  pause() {
    if (!this.playing) return;
    this.playing.abort();
    this.playing = null;
    this.pressed = false;
    this.player.setAttribute("aria-pressed", "false");
    this.letGo();
  }

  press() {
    this.pressed = true;
    this.sweep.position = this.value;
    this.grab();
    const [done, before] = [new AbortController(), this.value];
    // The browser has taken the touch for a scroll, after moving the thumb to where it began.
    const undo = () => {
      this.showValue(before);
      this.moved = false;
      lift();
    };
    addEventListener("pointercancel", undo, { signal: done.signal });
    const lift = () => {
      done.abort();
      this.pressed = false;
      this.timer = setTimeout(() => this.letGo()); // a tap's input event comes after this one
    };
    for (const type of ["pointerup", "touchend", "touchcancel", "blur"]) {
      addEventListener(type, lift, { signal: done.signal });
    }
  }

  slide() {
    const move = { dragged: this.pressed, before: this.value };
    this.moveTo(skipOver(this.spec.skip, this.range.valueAsNumber, move));
  }

  /** @param {number} value */
  moveTo(value) {
    // Not on the first move, which a tap or the start of a scroll also makes.
    if (this.pressed && this.moved) this.putBack ??= bringChart(this.root);
    this.showValue(value);
    this.moved = true;
    this.grab();
    this.sweep.follow(value);
    if (!this.pressed) this.timer = setTimeout(() => this.letGo(), QUIET_MS);
  }

  /** Send a value from the keyboard without waiting for further steps. */
  flush() {
    if (!this.pressed) this.letGo();
  }

  letGo() {
    if (this.thumb === null) return;
    this.thumb = null;
    unsent.delete(this);
    this.putBack?.();
    this.putBack = null;
    release();
    this.sweep.stop();
    // Even a thumb that has not moved is reported: the answer is what ends the frames on show.
    sendSlide(this.component, this.spec.name, this.moved ? this.value : null, this.root);
    this.moved = false;
  }
}

/** @param {Streamlit.Component<Wire.Sliders, { sliders: Map<string, Slider> }>} component */
export function mount(component) {
  const { data, parentElement: parent } = component;
  if (isOvertaken(component)) return;
  hear(component);
  const root = parent.querySelector(".tp-sliders") ?? element("div", "tp-sliders", parent);
  const before = parent.sliders;
  const sliders = new Map(
    data.sliders.map((spec) => [spec.name, before?.get(spec.name) ?? new Slider(component, spec)]),
  );
  parent.sliders = sliders;
  for (const [name, slider] of before ?? []) if (!sliders.has(name)) slider.root.remove();
  [...sliders.values()].forEach((slider, index) => {
    const spec = data.sliders[index];
    if (root.children[index] !== slider.root) root.insertBefore(slider.root, root.children[index]);
    slider.update(component, spec, spec.disabled === data.sliders[index - 1]?.disabled);
  });
  for (const other of sliderGroups.keys()) if (!other.isConnected) sliderGroups.delete(other);
  sliderGroups.set(parent, data);
  for (const chart of charts.values()) chart.offline.offer();
}
