// The dashboard's chart: a figure that follows the runs of its page, with downloads and code.
// A run only outlines a chart below the first screen. Such a chart fetches its first scene at once,
// and any later one only while it is in sight.

import { CodePanel } from "./code.js";
import { download } from "./downloads.js";
import { button, Figure } from "./figure.js";
import { ask, charts, element, hear, isOvertaken, isSettled, send } from "./hub.js";
import { OfflineMenu } from "./offline-menu.js";
import { scaleOf } from "./overlay.js";
import { plotlyLoaded } from "./plotly.js";
import { COLUMNS } from "./print.js";
import { showReplaced } from "./reach.js";
import { explain } from "./refusal.js";
import { unpack } from "./scene.js";

/** @typedef {Streamlit.Component<Wire.Chart | Wire.Outline>} Component */

const TRIES = 6;
const RETRY_MS = 300;
const NO_ANSWER = "The server did not send this chart; change a setting, or reload the page.";

/**
 * A chart with nothing to draw.
 * @param {Wire.Outline} outline
 * @returns {Wire.Chart}
 */
function blank(outline, warning = "") {
  const words = { readouts: [], reading: "", warning, headline: "", caveat: "" };
  const layout = /** @type {Plotly.Layout} */ ({});
  return { ...outline, ...words, traces: [], arrays: {}, layout, subject: "", clickable: false };
}

/** @extends {Figure<Wire.Chart>} */
export class Chart extends Figure {
  /** Whether enough of it is on the screen for the frames of a drag. */
  visible = false;
  /** Whether any part of it is on the screen. */
  inSight = false;
  fetching = false;

  /** @param {Component} component */
  constructor(component) {
    const nothing = blank({ ...component.data, revision: "", serial: -1 });
    super(component.parentElement, nothing, unpack(nothing), plotlyLoaded);
    this.show(nothing, this.scene);
    this.root.ariaBusy = "true";
    this.component = component;
    this.addDownloads(this.tools);
    this.offline = new OfflineMenu(this);
    this.code = new CodePanel(this.tools, this.caption);
    this.sighting = new IntersectionObserver((seen) => this.see(seen), { threshold: [0, 0.3] });
    this.sighting.observe(this.plot);
    this.sighting.observe(this.root);
  }

  get isSettled() {
    return isSettled(this.data);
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

  /** @param {IntersectionObserverEntry[]} entries */
  see(entries) {
    for (const { target, isIntersecting, intersectionRatio } of entries) {
      if (target === this.root) this.inSight = isIntersecting;
      else this.visible = intersectionRatio >= 0.3;
    }
    if (!this.visible) this.showFrame(null);
    this.catchUp();
  }

  /** @param {Component} component */
  update(component) {
    const { data } = component;
    hear(component);
    this.component = component;
    charts.set(data.name, this);
    const same = data.revision === this.data.revision && data.token === this.data.token;
    if ("traces" in data) this.take(data);
    else if (same && this.data.subject) this.take({ ...this.data, ...data });
    else this.catchUp();
  }

  /** Fetch the scene of the latest run, for as long as this chart lacks it and has a use for it. */
  async catchUp() {
    const isWanted = () =>
      this.root.isConnected &&
      (this.component.data.serial !== this.data.serial ||
        this.component.data.token !== this.data.token) &&
      (this.inSight || !this.data.revision);
    if (this.fetching || !isWanted()) return;
    this.fetching = true;
    this.root.ariaBusy = "true";
    this.root.classList.add("tp-behind");
    for (let failures = 0; isWanted(); ) {
      const outline = this.component.data;
      const answer = await ask("scene", { revision: outline.revision, chart: outline.name });
      /** @type {Wire.Chart | { refusal: string } | undefined} */
      const sent = await answer?.json().catch(() => undefined);
      failures = sent || outline !== this.component.data ? 0 : failures + 1;
      if (sent && "traces" in sent) this.take({ ...outline, ...sent });
      else if (sent || failures > TRIES) this.take(blank(outline, sent?.refusal ?? NO_ANSWER));
      // The server may have moved on to a run that has not arrived yet.
      else await new Promise((resolve) => setTimeout(resolve, RETRY_MS * failures));
    }
    this.fetching = false;
    this.root.classList.remove("tp-behind");
    this.redraw();
  }

  /** @param {Wire.Chart} data */
  take(data) {
    const restarted = data.token !== this.data.token;
    const wasZoomed = this.ranges.isZoomed;
    if (data.subject !== this.data.subject) this.ranges.reset();
    this.root.classList.toggle("tp-refused", !data.subject);
    this.show(data, unpack(data));
    if (wasZoomed && (restarted || !this.ranges.isZoomed)) this.zoomed();
    this.plot.classList.toggle("tp-clickable", data.clickable);
    this.code.follow(data);
    this.offline.offer();
  }

  async draw() {
    if (this.data.subject) await super.draw();
    if (this.fetching || !this.data.subject) {
      this.root.ariaBusy = String(this.fetching || !this.data.revision);
    }
  }

  zoomed() {
    const window = this.ranges.window(this.plot.layout);
    send(this.component, { kind: "zoom", name: this.data.name, window });
  }

  /** @param {PointerEvent} event */
  clicked({ clientX, clientY }) {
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
    this.resizing.disconnect();
    this.sighting.disconnect();
    this.offline.cancel();
    if (charts.get(this.data.name) === this) charts.delete(this.data.name);
    if (this.signature) Plotly.purge(this.plot);
  }
}

/** @param {Streamlit.Component<Wire.Chart | Wire.Outline, { chart: Chart }>} component */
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
