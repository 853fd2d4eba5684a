// The ranges of a chart's axes: the user's zoom first, then the range on show if it still suits,
// then the default that Python suggests. In a drag an axis holds still until it has lost the curves.

/** @import { Scene, Spec } from "./scene.js" */

// An axis has lost the curves when it shows less than this share of what their own range would.
const LOST = 0.6;
// A refitted axis reaches this share further in the way that the curves went, so steps are few.
const AHEAD = 0.6;
const DWARFED = 0.15;

/**
 * @param {string} key
 * @returns {key is Plotly.AxisKey}
 */
const isAxis = (key) => /^[xy]axis\d*$/.test(key);

/**
 * Whether `shown` holds `wanted` without dwarfing it.
 * @param {number[]} shown
 * @param {number[]} wanted
 */
function suits(shown, wanted) {
  const [low, high] = [Math.min(...shown), Math.max(...shown)];
  const slack = 1e-9 * (high - low);
  const inside = Math.min(...wanted) >= low - slack && Math.max(...wanted) <= high + slack;
  return inside && Math.abs(wanted[1] - wanted[0]) >= 0.45 * (high - low);
}

/**
 * The shares of the curves' points that lie in `range`, summed over the curves.
 * @param {Spec[]} curves
 * @param {"x" | "y"} along
 * @param {Plotly.Axis} axis
 */
function inView(curves, along, { type, range }) {
  const [low, high] = [Math.min(...range), Math.max(...range)].map((end) =>
    type === "log" ? 10 ** end : end,
  );
  let sum = 0;
  for (const curve of curves) {
    const values = curve[along].filter((_, i) => Number.isFinite(curve.x[i] + curve.y[i]));
    sum += values.filter((value) => value >= low && value <= high).length / (values.length || 1);
  }
  return sum;
}

/**
 * `wanted`, with more room at each end that has passed the same end of `shown`.
 * @param {number[]} shown
 * @param {number[]} wanted
 */
function ahead(shown, wanted) {
  return wanted.map((end, side) => {
    const outwards = end - wanted[1 - side];
    return (end - shown[side]) * outwards > 0 && end !== 0 ? end + AHEAD * outwards : end;
  });
}

/** @param {number[]} range */
const length = ([from, to]) => Math.abs(to - from);

export class Ranges {
  /** @type {Record<string, number[]>} */
  zoomed = {};
  /** @type {Record<string, number[]>} */
  shown = {};
  /** @type {Record<Plotly.AxisKey, Plotly.Axis>} in place of the page's own, during a drag */
  refitted = {};

  reset() {
    this.zoomed = {};
    this.shown = {};
  }

  /**
   * Refit each axis that has lost the curves that move in `frame`. Gives whether any had.
   * @param {Scene} frame
   * @param {Scene} base
   */
  follow(frame, base) {
    const still = new Set(base.traces.map((trace) => trace.signature));
    const moving = frame.traces
      .filter(
        ({ spec, signature }) => spec.type === "scatter" && !spec.fill && !still.has(signature),
      )
      .map(({ spec }) => spec);
    let changed = false;
    for (const key of Object.keys(frame.layout).filter(isAxis)) {
      const [wanted, shown] = [frame.layout[key], this.shown[key]];
      if (key in this.zoomed || wanted.type !== base.layout[key]?.type) continue;
      const along = key[0] === "x" ? "x" : "y";
      const name = key.replace("axis", "");
      const curves = moving.filter((spec) => (spec[`${along}axis`] ?? along) === name);
      const lost =
        inView(curves, along, { ...wanted, range: shown }) < LOST * inView(curves, along, wanted);
      const dwarfed = key in this.refitted && length(wanted.range) < DWARFED * length(shown);
      if (lost || dwarfed) {
        this.shown[key] = ahead(shown, wanted.range);
        this.refitted[key] = { ...wanted, range: this.shown[key] };
        changed = true;
      }
    }
    return changed;
  }

  /** Give the page its own axes back. Gives whether any had been refitted. */
  endDrag() {
    const changed = Object.keys(this.refitted).length > 0;
    this.refitted = {};
    return changed;
  }

  get isZoomed() {
    return Object.keys(this.zoomed).length > 0;
  }

  /**
   * Set the ranges of a layout that is about to be drawn.
   * @param {Plotly.Layout} layout
   */
  apply(layout) {
    for (const key of Object.keys(layout).filter(isAxis)) {
      const kept = key[0] === "y" && this.shown[key] && suits(this.shown[key], layout[key].range);
      if (!kept) this.shown[key] = layout[key].range;
      layout[key].range = [...(this.zoomed[key] ?? this.shown[key])];
      layout[key].uirevision = false;
    }
  }

  /**
   * The length of each axis of the page's layout, or of its zoomed stretch, by its key and type.
   * @param {Plotly.Layout} layout
   * @returns {[string, number][]}
   */
  spans(layout) {
    return Object.keys(layout)
      .filter(isAxis)
      .map((key) => [`${key} ${layout[key].type}`, length(this.zoomed[key] ?? layout[key].range)]);
  }

  /**
   * Remember a zoom or pan from Plotly's relayout event. Gives the axes that it changed.
   * @param {Record<string, unknown>} event
   * @param {Plotly.Layout} layout
   */
  note(event, layout) {
    const ranges = Object.keys(event).filter((key) => /\.range/.test(key));
    const axes = [...new Set(ranges.map((key) => key.split(".")[0]).filter(isAxis))];
    for (const key of axes) this.zoomed[key] = [...layout[key].range];
    return axes;
  }

  /**
   * The stretch of each zoomed axis, in data units.
   * @param {Plotly.Layout} layout
   * @returns {Record<string, number[]>}
   */
  windows(layout) {
    const stretches = Object.entries(this.zoomed).map(([key, ends]) => {
      const log = isAxis(key) && layout[key]?.type === "log";
      return [key, ends.map((end) => (log ? 10 ** Math.min(end, 308) : end))];
    });
    return Object.fromEntries(stretches);
  }

  /**
   * The zoomed stretch of x, or null.
   * @param {Plotly.Layout} layout
   */
  window(layout) {
    return this.windows(layout).xaxis ?? null;
  }
}
