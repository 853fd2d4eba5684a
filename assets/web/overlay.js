// Draws a frame of a drag as SVG paths over the chart, in place of the traces and guides that
// differ in it. Plotly itself cannot redraw at animation speed.

import { setText } from "./hub.js";
import { outline, PARTS } from "./outline.js";

/** @import { Scene, Spec } from "./scene.js" */

/** @typedef {SVGElement & { written?: Record<string, string | number> }} Drawn */

const SVG = "http://www.w3.org/2000/svg";

/**
 * @param {string} tag
 * @param {Element} parent
 */
function svg(tag, parent) {
  return parent.appendChild(document.createElementNS(SVG, tag));
}

/**
 * @param {Drawn} node
 * @param {Record<string, string | number>} attributes
 */
function set(node, attributes) {
  node.written ??= {};
  for (const [name, value] of Object.entries(attributes)) {
    if (node.written[name] !== value) node.setAttribute(name, String(value));
    node.written[name] = value;
  }
}

/**
 * Where Plotly has put an axis, as maps between data and pixels along it.
 * @param {Plotly.Plot} plot
 * @param {string} name
 */
export function scaleOf(plot, name) {
  const axis = plot._fullLayout[/** @type {Plotly.AxisKey} */ (name.replace(/^[xy]/, "$&axis"))];
  if (!axis) return null;
  const [from, to] = name[0] === "x" ? axis.range : [...axis.range].reverse();
  const log = axis.type === "log";
  const perUnit = axis._length / (to - from);
  return {
    offset: axis._offset,
    length: axis._length,
    /** @param {number} value */
    toPixel: (value) => ((log ? Math.log10(value) : value) - from) * perUnit,
    /** @param {number} pixel */
    toData: (pixel) => (log ? 10 ** (from + pixel / perUnit) : from + pixel / perUnit),
  };
}

/** @param {Plotly.Line} line */
function dashes({ dash = "solid", width }, parts = 1) {
  const unit = parts * Math.max(width, 3);
  return { dash: `${3 * unit},${3 * unit}`, dot: `${unit},${unit}` }[dash] ?? "none";
}

/** @param {Spec} spec */
function look(spec) {
  const dots = spec.mode?.startsWith("markers") && spec.marker;
  return {
    fill: spec.fillcolor ?? "none",
    "fill-opacity": spec.opacity ?? 1,
    stroke: spec.line?.color ?? spec.marker?.color ?? "none",
    "stroke-opacity": spec.opacity ?? 1,
    "stroke-width": PARTS * (spec.line?.width ?? spec.marker?.size ?? 0),
    "stroke-linecap": !dots ? "butt" : dots.size > 3 ? "round" : "square",
    "stroke-linejoin": "bevel",
    "stroke-dasharray": spec.line ? dashes(spec.line, PARTS) : "none",
    "shape-rendering": spec.fill ? "optimizeSpeed" : "auto",
  };
}

export class Overlay {
  /** @type {SVGElement | null} */
  root = null;
  /** @type {Map<string, Drawn>} */
  nodes = new Map();
  /** @type {Set<string>} the keys of the nodes in the frame being drawn */
  used = new Set();
  /** @type {Set<SVGElement>} */
  hidden = new Set();
  /** @type {Map<SVGElement, string>} */
  relabelled = new Map();
  /** @type {Map<string, SVGElement[]>} */
  found = new Map();

  /** @param {Plotly.Plot} plot */
  constructor(plot) {
    this.plot = plot;
  }

  /**
   * Show `frame` over a chart that has `base` drawn.
   * @param {Scene} frame
   * @param {Scene} base
   */
  draw(frame, base) {
    const [container] = this.find(".svg-container");
    if (!container) return;
    if (!this.root?.isConnected) {
      this.nodes.clear();
      this.root = svg("svg", container);
      this.root.classList.add("tp-overlay");
    }
    this.used = new Set();
    const hide = new Set([
      ...this.drawTraces(frame, base, this.root),
      ...this.drawGuides(frame, base, this.root),
    ]);
    for (const [key, node] of this.nodes) {
      if (!this.used.has(key)) {
        node.remove();
        this.nodes.delete(key);
      }
    }
    this.hideOnly(hide);
  }

  clear() {
    this.root?.remove();
    this.root = null;
    this.hideOnly(new Set());
    this.forget();
  }

  /** Plotly is about to draw, and may replace any of its elements. */
  forget() {
    this.found.clear();
    for (const [node, text] of this.relabelled) setText(node, text);
    this.relabelled.clear();
  }

  /** @param {string} selector */
  find(selector) {
    /** @type {SVGElement[]} */
    const nodes = this.found.get(selector) ?? Array.from(this.plot.querySelectorAll(selector));
    this.found.set(selector, nodes);
    return nodes;
  }

  /** @param {Set<SVGElement>} nodes */
  hideOnly(nodes) {
    for (const node of this.hidden) if (!nodes.has(node)) node.style.visibility = "";
    for (const node of nodes) if (!this.hidden.has(node)) node.style.visibility = "hidden";
    this.hidden = nodes;
  }

  /**
   * @param {string} key
   * @param {string} tag
   * @param {Element} parent
   */
  node(key, tag, parent) {
    const node = this.nodes.get(key) ?? svg(tag, parent);
    this.nodes.set(key, node);
    this.used.add(key);
    return node;
  }

  /**
   * @param {Scene} frame
   * @param {Scene} base
   * @param {Element} root
   */
  drawTraces(frame, base, root) {
    const before = new Map(base.traces.map((trace) => [trace.spec.uid, trace.signature]));
    const switchedOff = new Set(
      this.plot.data.filter((trace) => trace.visible === "legendonly").map((trace) => trace.uid),
    );
    const replaced = new Set(before.keys());
    for (const { spec, signature } of frame.traces) {
      if (before.get(spec.uid) === signature || spec.type !== "scatter") {
        replaced.delete(spec.uid);
      } else if (!switchedOff.has(spec.uid)) {
        const [x, y] = [spec.xaxis ?? "x", spec.yaxis ?? "y"].map((name) =>
          scaleOf(this.plot, name),
        );
        if (!x || !y) continue;
        const panel = this.node(`panel ${spec.xaxis}${spec.yaxis}`, "svg", root);
        const viewBox = `0 0 ${PARTS * x.length} ${PARTS * y.length}`;
        set(panel, { x: x.offset, y: y.offset, width: x.length, height: y.length, viewBox });
        const path = this.node(`trace ${spec.uid}`, "path", panel);
        set(path, { ...look(spec), d: outline(spec, x, y) });
      }
    }
    return [...replaced].flatMap((uid) => this.find(`.trace${uid}`));
  }

  /**
   * @param {Scene} frame
   * @param {Scene} base
   * @param {Element} root
   */
  drawGuides(frame, base, root) {
    /** @type {(shape: Plotly.Shape, other?: Plotly.Shape) => boolean} */
    const same = (shape, other) => JSON.stringify(shape) === JSON.stringify(other);
    const [now, before] = [frame.layout.shapes, base.layout.shapes];
    for (const [index, shape] of now.entries()) {
      if (!same(shape, before[index])) this.drawGuide(shape, index, root);
    }
    return before.flatMap((shape, index) =>
      same(shape, now[index]) ? [] : this.find(`[data-index="${index}"]`),
    );
  }

  /**
   * @param {Plotly.Shape} shape
   * @param {number} index
   * @param {Element} root
   */
  drawGuide(shape, index, root) {
    const upright = shape.yref === "paper";
    const across = scaleOf(this.plot, shape.xref.split(" ")[0]);
    const scale = upright ? across : scaleOf(this.plot, shape.yref);
    if (!across || !scale) return;
    const ends = (upright ? [shape.x0, shape.x1] : [shape.y0, shape.y1]).map(scale.toPixel);
    if (!(Math.max(...ends) >= 0 && Math.min(...ends) <= scale.length)) return;
    const [a, b] = ends.map((end) => scale.offset + Math.max(0, Math.min(scale.length, end)));
    const { t, h } = this.plot._fullLayout._size;
    const { offset: l, length: w } = across;
    const filled = shape.type === "rect";
    set(this.node(`guide ${index}`, "path", root), {
      d: upright
        ? `M${a},${t}v${h}${filled ? `H${b}v${-h}z` : ""}`
        : `M${l},${a}h${w}${filled ? `V${b}h${-w}z` : ""}`,
      fill: shape.fillcolor ?? "none",
      stroke: shape.line.color ?? "none",
      "stroke-width": shape.line.width,
      "stroke-dasharray": dashes(shape.line),
    });
    const label = this.node(`label ${index}`, "text", root);
    setText(label, shape.label.text);
    const leftward = shape.label.xanchor === "right";
    let place = [a + (leftward ? -4 : 4), t + 16, leftward ? "end" : "start"];
    if (upright && filled) place = [(a + b) / 2 + 4, t + h / 2, "middle"];
    const beside = a + (shape.label.yanchor === "top" ? 16 : -7);
    if (!upright)
      place = filled ? [l + 4, Math.min(a, b) + 16, "start"] : [l + w - 4, beside, "end"];
    set(label, {
      transform: `translate(${place[0]},${place[1]}) rotate(${shape.label.textangle})`,
      "text-anchor": place[2],
    });
  }

  /**
   * A name in the legend can hold the value that is being dragged.
   * @param {Scene} frame
   * @param {Scene} base
   */
  relabel(frame, base) {
    const now = new Map(frame.traces.map(({ spec }) => [spec.uid, spec.name]));
    const names = new Map(
      base.traces
        .filter(({ spec }) => spec.showlegend)
        .map(({ spec }) => [spec.name, now.get(spec.uid)]),
    );
    for (const node of this.find(".legendtext")) {
      const drawn = node.dataset.unformatted ?? "";
      const name = names.get(drawn) ?? drawn;
      if (name !== drawn || this.relabelled.has(node)) {
        if (!this.relabelled.has(node)) this.relabelled.set(node, node.textContent);
        setText(node, name);
      }
    }
  }
}
