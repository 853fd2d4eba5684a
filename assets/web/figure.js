// One Plotly element that is redrawn in place, with its readouts and reading. It needs no server,
// so the dashboard and the offline files both draw with it.

import { element, setText } from "./hub.js";
import { Overlay } from "./overlay.js";
import { forPlotly, scaleType } from "./scene.js";
import { Words } from "./words.js";
import { Ranges } from "./zoom.js";

/** @import { Scene } from "./scene.js" */

/** @typedef {Plotly.Plot & { typeScale: number }} Plot with the factor of its fonts' sizes */

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: false,
  showAxisRangeEntryBoxes: false,
};
const DOUBLE_CLICK_MS = 260;
// Numbers that change with every paint cannot be read, and laying them out slows the curves.
const TEXT_MS = 90;

/**
 * @param {Element} parent
 * @param {string} textContent
 * @param {string} title
 * @param {() => void} onclick
 */
export function button(parent, textContent, title, onclick) {
  return Object.assign(element("button", "", parent), {
    type: "button",
    textContent,
    title,
    onclick,
  });
}

/** @template {Wire.Figure} [Data=Wire.Figure] */
export class Figure {
  /** @type {Scene | null} the frame of a drag that is on show */
  frame = null;
  /** What Plotly last drew, or "" before its first drawing. */
  signature = "";
  /** @type {number | null} */
  textTimer = null;

  /**
   * @param {Element} parent
   * @param {Data} data
   * @param {Scene} scene
   * @param {Promise<unknown>} plotlyLoaded
   */
  constructor(parent, data, scene, plotlyLoaded) {
    this.data = data;
    this.scene = scene;
    this.root = element("figure", "tp-chart", parent);
    const face = element("div", "tp-face", this.root);
    this.words = new Words(face);
    this.plot = /** @type {Plot} */ (element("div", "tp-plot", face));
    this.plot.setAttribute("role", "group");
    this.caption = element("figcaption", "", this.root);
    this.warning = element("p", "tp-warning", this.caption);
    this.warning.setAttribute("role", "status");
    this.reading = element("p", "tp-reading", this.caption);
    this.tools = element("div", "tp-tools", this.caption);
    this.resetButton = button(this.tools, "Reset zoom", "Or double-click the chart", () =>
      this.resetZoom(),
    );

    this.overlay = new Overlay(this.plot);
    this.ranges = new Ranges();
    this.queue = plotlyLoaded;
    this.resizing = new ResizeObserver(() => this.redraw());
    this.resizing.observe(this.plot);
    this.listenForClicks();
  }

  /** Whether the scene is that of the sliders, so that no frame need lie over it. */
  get isSettled() {
    return true;
  }

  /** The user has zoomed along x, or reset the zoom. */
  zoomed() {}

  /** @param {PointerEvent} _event a single click on a panel */
  clicked(_event) {}

  /**
   * @param {Data} data
   * @param {Scene} scene
   */
  show(data, scene) {
    [this.data, this.scene] = [data, scene];
    this.root.setAttribute("aria-busy", "true");
    this.root.dataset.size = data.size;
    this.root.dataset.chart = data.name;
    this.plot.setAttribute("aria-label", data.title);
    if (!this.frame) this.writeText(scene);
    this.redraw();
  }

  /** Draw the latest scene, once any drawing under way has ended. */
  redraw() {
    this.queue = this.queue.then(() => this.draw()).catch((error) => this.fail(error));
  }

  /** @param {unknown} error */
  fail(error) {
    console.error(error);
    setText(this.warning, "The chart could not be drawn; reload the page.");
  }

  async draw() {
    if (!this.root.isConnected || !this.plot.clientWidth) return;
    const { scene, data } = this;
    if (this.isSettled) this.ranges.endDrag();
    const layout = this.layout(data);
    const signature = JSON.stringify([layout, scene.traces.map((trace) => trace.signature)]);
    if (signature !== this.signature) {
      const first = !this.signature;
      this.signature = signature;
      this.overlay.forget();
      await Plotly.react(this.plot, scene.traces.map(forPlotly), layout, CONFIG);
      if (first) this.plot.on("plotly_relayout", (event) => this.noteZoom(event));
    }
    this.drawn = scene;
    this.root.setAttribute("aria-busy", String(scene !== this.scene));
    this.resetButton.hidden = !this.ranges.isZoomed;
    this.showFrame(this.isSettled ? null : this.frame);
  }

  /** @param {Wire.Figure} data */
  layout(data) {
    const style = getComputedStyle(this.root);
    /** @param {string} name */
    const theme = (name) => style.getPropertyValue(`--st-${name}`).trim();
    this.plot.typeScale = Number(style.getPropertyValue("--tp-type")) || 1;
    const layout = scaleType(
      structuredClone({ ...data.layout, ...this.ranges.refitted }),
      this.plot.typeScale,
    );
    Object.assign(layout.font, { color: theme("text-color"), family: style.fontFamily });
    layout.hoverlabel = {
      bgcolor: theme("background-color"),
      bordercolor: theme("border-color"),
      font: { color: theme("text-color") },
    };
    layout.width = this.plot.clientWidth;
    layout.height = this.plot.clientHeight;
    layout.uirevision = "kept"; // which traces are switched off in the legend
    layout.hoverdistance = 8;
    // On a touch screen a drag over the chart must scroll the page.
    layout.dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
    this.ranges.apply(layout);
    return layout;
  }

  /**
   * Show a frame of a drag, or with null the page's own scene again.
   * @param {Scene | null} frame
   */
  showFrame(frame) {
    if (!this.drawn) return;
    this.frame = frame;
    if (!frame) {
      this.overlay.clear();
      this.writeText(this.scene);
      if (this.ranges.endDrag()) this.redraw();
      return;
    }
    this.overlay.draw(frame, this.drawn);
    this.textTimer ??= setTimeout(() => {
      this.textTimer = null;
      if (!this.frame || !this.drawn) return;
      this.writeText(this.frame);
      this.overlay.relabel(this.frame, this.drawn);
      if (this.ranges.follow(this.frame, this.drawn)) this.redraw();
    }, TEXT_MS);
  }

  /** @param {Wire.Words} words */
  writeText(words) {
    this.words.write(words, this.frame !== null);
    setText(this.reading, words.reading);
    setText(this.warning, words.warning);
  }

  /** @param {Record<string, unknown>} event */
  noteZoom(event) {
    const axes = this.ranges.note(event, this.plot.layout);
    if (!axes.length) return;
    this.signature = "zoomed";
    this.resetButton.hidden = false;
    if (axes.includes("xaxis")) this.zoomed();
  }

  resetZoom() {
    const wasZoomed = this.ranges.isZoomed;
    this.ranges.reset();
    if (wasZoomed) this.zoomed();
    this.redraw();
  }

  /** Plotly reports clicks only near a point, and a path has gaps, so listen to the pointer. */
  listenForClicks() {
    let waiting = 0;
    /** @param {PointerEvent} down */
    const press = (down) => {
      const onPanel = down.target instanceof Element && down.target.classList.contains("nsewdrag");
      if (down.button !== 0 || !onPanel) return;
      /** @param {PointerEvent} up */
      const lift = (up) => {
        if (up.timeStamp - down.timeStamp > 1500) return;
        if (Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) > 4) return;
        clearTimeout(waiting);
        const click = () => {
          waiting = 0;
          this.clicked(down);
        };
        if (waiting) this.resetZoom();
        waiting = waiting ? 0 : setTimeout(click, DOUBLE_CLICK_MS);
      };
      addEventListener("pointerup", lift, { once: true, capture: true });
    };
    this.plot.addEventListener("pointerdown", press, true);
  }
}
