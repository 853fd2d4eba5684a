// The dashboard's chart: a figure that follows the runs of its page, with downloads and code.

import { CodePanel } from "./code.js";
import { download } from "./downloads.js";
import { button, Figure } from "./figure.js";
import { charts, element, hear, isOvertaken, isSettled, send } from "./hub.js";
import { OfflineMenu } from "./offline-menu.js";
import { scaleOf } from "./overlay.js";
import { plotlyLoaded } from "./plotly.js";
import { COLUMNS } from "./print.js";
import { showReplaced } from "./reach.js";
import { explain } from "./refusal.js";
import { unpack } from "./scene.js";

/** @extends {Figure<Wire.Chart>} */
export class Chart extends Figure {
  visible = false;

  /** @param {Streamlit.Component<Wire.Chart>} component */
  constructor(component) {
    super(component.parentElement, component.data, unpack(component.data), plotlyLoaded);
    this.component = component;
    this.addDownloads(this.tools);
    this.offline = new OfflineMenu(this);
    this.code = new CodePanel(this.tools, this.caption);
    this.sighting = new IntersectionObserver((seen) => this.see(seen[seen.length - 1]), {
      threshold: [0, 0.3],
    });
    this.sighting.observe(this.plot);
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
    this.component = component;
    this.show(data, unpack(data));
    if (wasZoomed && (restarted || !this.ranges.isZoomed)) this.zoomed();
    this.plot.classList.toggle("tp-clickable", data.clickable);
    charts.set(data.name, this);
    this.code.follow(data);
    this.offline.offer();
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
