// The chart of an offline file. Its sliders pick among frames that Python has recorded.

import { Figure } from "./figure.js";
import { element, lines, setText } from "./hub.js";
import { unpack } from "./scene.js";
import { paint, stopAt } from "./track.js";

/** @import { Arrays, Scene } from "./scene.js" */

/** @typedef {Wire.Figure & Pick<Wire.Still, "note" | "formula"> & Scene} Frame */

// Steps from the keyboard that follow each other this closely count as one drag.
const QUIET_MS = 160;

/**
 * The bytes that an element holds, compressed and in base64.
 * @param {Element} holder
 */
function inflated(holder) {
  const text = atob(holder.textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
}

/** A file that stands alone holds Plotly. In a folder, a script beside it has been loaded. */
async function loadPlotly() {
  const holder = document.getElementById("plotly");
  if (!holder) return;
  const textContent = await new Response(inflated(holder)).text();
  document.head.append(Object.assign(document.createElement("script"), { textContent }));
}

/**
 * The frames by the values of their sliders, the opening one first.
 * @param {Wire.Recording} recording
 * @param {Wire.Still[]} stills
 */
function framesOf({ name, title, size }, stills) {
  /** @type {Arrays} */
  const arrays = {};
  /** @type {Map<string, Frame>} */
  const frames = new Map();
  const opening = /** @type {NonNullable<Wire.Still["scene"]>} */ (stills[0].scene);
  const words = { readouts: [], reading: "", headline: "", caveat: "" };
  const blank = { ...words, traces: [], arrays: {}, layout: { ...opening.layout, shapes: [] } };
  for (const { at, scene, note, formula } of stills) {
    const packed = scene ?? { ...blank, warning: note };
    Object.assign(arrays, unpack({ ...packed, traces: [] }).arrays);
    const used = packed.traces.flatMap(({ x, y, z }) => [x.array, y.array, z?.array ?? x.array]);
    const known = Object.fromEntries(used.map((key) => [key, arrays[key]]));
    const own = { name, title, size, layout: packed.layout, note: scene ? note : "", formula };
    frames.set(String(at), { ...unpack({ ...packed, arrays: {} }, known), ...own });
  }
  return frames;
}

/**
 * The maps of a scene, which only Plotly can draw.
 * @param {Scene} scene
 */
const maps = ({ traces }) =>
  String(traces.filter(({ spec }) => spec.type !== "scatter").map((trace) => trace.signature));

class Player extends Figure {
  moving = false;
  formula = "";

  /**
   * @param {Element} parent
   * @param {Wire.Recording} recording
   * @param {Wire.Still[]} stills
   * @param {Promise<void>} plotlyLoaded
   */
  constructor(parent, recording, stills, plotlyLoaded) {
    const frames = framesOf(recording, stills);
    const [opening] = frames.values();
    super(parent, opening, opening, plotlyLoaded);
    this.frames = frames;
    this.wanted = opening;
    this.at = [...stills[0].at];
    this.note = element("p", "tp-warning tp-note");
    this.warning.after(this.note);
    const group = element("div", "tp-sliders");
    this.caption.before(group);
    for (const [place, spec] of recording.sliders.entries()) {
      const stops = [...new Set(stills.map((still) => still.at[place]))].sort((a, b) => a - b);
      this.addSlider(group, spec, stops, place);
    }
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.redraw();
    this.show(opening, opening);
  }

  get isSettled() {
    return !this.moving;
  }

  /**
   * @param {Element} group
   * @param {Wire.Track} spec
   * @param {number[]} stops
   * @param {number} place
   */
  addSlider(group, spec, stops, place) {
    const root = element("div", "tp-slider", group);
    const label = element("label", "", root);
    setText(element("span", "tp-symbol", label), spec.symbol);
    setText(element("span", "tp-meaning", label), spec.meaning);
    const range = Object.assign(element("input", "", root), { type: "range" });
    Object.assign(range, { min: spec.track[0], max: spec.track[1], step: spec.step });
    range.id = label.htmlFor = `slider-${place}`;
    range.ariaLabel = `${spec.symbol}, ${spec.meaning}`;
    const output = element("span", "tp-number", root);
    const widest = Math.max(...stops.map((stop) => written(stop).length));
    output.style.width = `${Math.max(5, widest)}ch`;
    let dragged = false;
    const showValue = () => {
      const value = this.at[place];
      range.value = String(value);
      range.ariaValueText = output.textContent = written(value);
      range.style.setProperty("--tp-paint", paint(spec, value));
    };
    range.onpointerdown = () => {
      dragged = true;
    };
    range.onkeydown = () => {
      dragged = false;
    };
    const rest = () => {
      this.timer = setTimeout(() => this.settle(), QUIET_MS);
    };
    range.oninput = () => {
      clearTimeout(this.timer);
      this.at[place] = stopAt(stops, range.valueAsNumber, { dragged, before: this.at[place] });
      showValue();
      this.follow();
      if (!dragged) rest();
    };
    for (const type of ["pointerup", "pointercancel", "touchend", "blur"]) {
      range.addEventListener(type, () => setTimeout(() => this.settle(), QUIET_MS / 4));
    }
    showValue();
  }

  follow() {
    const frame = this.frames.get(String(this.at));
    if (!frame || frame === this.wanted) return;
    [this.wanted, this.moving] = [frame, true];
    if (maps(frame) !== maps(this.scene)) this.show(frame, frame);
    this.showFrame(frame);
  }

  /** The hand has left, so Plotly draws the frame in full, with its hover and labels. */
  settle() {
    if (!this.moving) return;
    this.moving = false;
    this.show(this.wanted, this.wanted);
  }

  /** @param {Frame} frame */
  writeText(frame) {
    super.writeText(frame);
    setText(this.note, frame.note);
    const holder = document.getElementById("formula");
    if (holder && frame.formula !== this.formula) holder.innerHTML = this.formula = frame.formula;
  }
}

/** @param {number} value */
function written(value) {
  return value.toLocaleString("en", { maximumSignificantDigits: 12 }).replace("-", "−");
}

/** @param {Element} parent */
async function start(parent) {
  const plotlyLoaded = loadPlotly();
  const parts = [];
  const holder = /** @type {Element} */ (document.getElementById("recording"));
  for await (const line of lines(inflated(holder))) parts.push(JSON.parse(line));
  // What it replaces is the advice for a browser that cannot run this script.
  parent.replaceChildren();
  new Player(parent, parts[0], parts.slice(1), plotlyLoaded);
}

start(/** @type {Element} */ (document.getElementById("chart")));
