// The lasting chart: one Plotly element that is redrawn in place, with its readouts and reading.

import { CodePanel } from "./code.js";
import { download } from "./downloads.js";
import { charts, element, hear, isOvertaken, isSettled, send, setText } from "./hub.js";
import { Overlay, scaleOf } from "./overlay.js";
import { COLUMNS } from "./print.js";
import { showReplaced } from "./reach.js";
import { explain } from "./refusal.js";
import { forPlotly, scaleType, unpack } from "./scene.js";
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

const plotlyLoaded = new Promise((resolve, reject) => {
  const script = element("script", "", document.head);
  Object.assign(script, { onload: resolve, onerror: reject });
  script.src = new URL("plotly.min.js", import.meta.url).href;
});

/**
 * @param {Element} parent
 * @param {string} textContent
 * @param {string} title
 * @param {() => void} onclick
 */
function button(parent, textContent, title, onclick) {
  return Object.assign(element("button", "", parent), {
    type: "button",
    textContent,
    title,
    onclick,
  });
}

export class Chart {
  /** @type {Scene | null} the frame of a drag that is on show */
  frame = null;
  /** What Plotly last drew, or "" before its first drawing. */
  signature = "";
  /** @type {number | null} */
  textTimer = null;

  /** @param {Streamlit.Component<Wire.Chart>} component */
  constructor(component) {
    this.component = component;
    this.data = component.data;
    this.scene = unpack(this.data);
    this.root = element("figure", "tp-chart", component.parentElement);
    const face = element("div", "tp-face", this.root);
    this.words = new Words(face);
    this.plot = /** @type {Plot} */ (element("div", "tp-plot", face));
    this.plot.setAttribute("role", "group");
    const caption = element("figcaption", "", this.root);
    this.warning = element("p", "tp-warning", caption);
    this.warning.setAttribute("role", "status");
    this.reading = element("p", "tp-reading", caption);
    const tools = element("div", "tp-tools", caption);
    this.resetButton = button(tools, "Reset zoom", "Or double-click the chart", () =>
      this.resetZoom(),
    );
    this.addDownloads(tools);
    this.code = new CodePanel(tools, caption);

    this.overlay = new Overlay(this.plot);
    this.ranges = new Ranges();
    this.queue = plotlyLoaded;
    this.visible = false;
    this.observers = [
      new ResizeObserver(() => this.redraw()),
      new IntersectionObserver((seen) => this.see(seen[seen.length - 1]), { threshold: [0, 0.3] }),
    ];
    for (const observer of this.observers) observer.observe(this.plot);
    this.listenForClicks();
  }

  /** @param {Element} tools */
  addDownloads(tools) {
    for (const format of /** @type {const} */ (["png", "svg", "csv"])) {
      button(tools, format.toUpperCase(), `Download as ${format.toUpperCase()}`, async () => {
        if (!(await download(this, format))) {
          explain(tools, "The server did not send the table; try again in a moment.");
        }
      });
    }
    const print = element("select", "", tools);
    print.setAttribute("aria-label", "Download a figure for print");
    print.append(Object.assign(new Option("Print", ""), { hidden: true }));
    for (const [name, mm] of Object.entries(COLUMNS))
      print.append(new Option(`${name}, ${mm} mm`, String(mm)));
    print.onchange = () => {
      download(this, "svg", Number(print.value));
      print.value = "";
    };
  }

  /** @param {IntersectionObserverEntry} entry */
  see(entry) {
    this.visible = entry.intersectionRatio >= 0.3;
    if (!this.visible) this.showFrame(null);
  }

  /** @param {Streamlit.Component<Wire.Chart>} component */
  update(component) {
    const { data } = component;
    hear(component);
    const restarted = data.token !== this.data.token;
    const wasZoomed = this.ranges.isZoomed;
    if (data.subject !== this.data.subject) this.ranges.reset();
    [this.component, this.data] = [component, data];
    if (wasZoomed && (restarted || !this.ranges.isZoomed)) this.sendZoom();
    this.scene = unpack(data);
    this.root.setAttribute("aria-busy", "true");
    this.root.dataset.size = data.size;
    this.root.dataset.chart = data.name;
    this.plot.classList.toggle("tp-clickable", data.clickable);
    this.plot.setAttribute("aria-label", data.title);
    charts.set(data.name, this);
    this.code.follow(data);
    if (!this.frame) this.writeText(this.scene);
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
    if (isSettled(data)) this.ranges.endDrag();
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
    this.showFrame(isSettled(data) ? null : this.frame);
  }

  /** @param {Wire.Chart} data */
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
    if (axes.includes("xaxis")) this.sendZoom();
  }

  sendZoom() {
    const window = this.ranges.window(this.plot.layout);
    send(this.component, { kind: "zoom", name: this.data.name, window });
  }

  resetZoom() {
    const wasZoomed = this.ranges.isZoomed;
    this.ranges.reset();
    if (wasZoomed) this.sendZoom();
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
          this.sendClick(down);
        };
        if (waiting) this.resetZoom();
        waiting = waiting ? 0 : setTimeout(click, DOUBLE_CLICK_MS);
      };
      addEventListener("pointerup", lift, { once: true, capture: true });
    };
    this.plot.addEventListener("pointerdown", press, true);
  }

  /** @param {PointerEvent} event */
  sendClick({ clientX, clientY }) {
    if (!this.data.clickable || !this.root.isConnected) return;
    const box = this.plot.getBoundingClientRect();
    /** @type {(axis: string, pixel: number) => number} */
    const at = (axis, pixel) => {
      const scale = scaleOf(this.plot, axis);
      return scale ? scale.toData(pixel - scale.offset) : NaN;
    };
    const point = { x: at("x", clientX - box.left), y: at("y", clientY - box.top) };
    if (Number.isFinite(point.x + point.y)) {
      send(this.component, { kind: "click", name: this.data.name, ...point }, this.plot);
    }
  }

  remove() {
    for (const observer of this.observers) observer.disconnect();
    if (charts.get(this.data.name) === this) charts.delete(this.data.name);
    if (this.signature) Plotly.purge(this.plot);
  }
}

/** @param {Streamlit.Component<Wire.Chart, { chart: Chart }>} component */
export function mount(component) {
  const parent = component.parentElement;
  const kept = parent.chart?.root.isConnected ? parent.chart : null;
  const chart = kept ?? new Chart(component);
  parent.chart = chart;
  if (!kept) showReplaced(chart.root, component.data.serial);
  if (!isOvertaken(component) || !kept) chart.update(component);
  // Streamlit also calls the clean-up of a mount that a newer one has overtaken.
  return () => setTimeout(() => chart.root.isConnected || chart.remove());
}
