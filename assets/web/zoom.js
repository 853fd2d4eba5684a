// The ranges of a chart's axes: the user's zoom first, then the range on show if it still suits,
// then the default that Python suggests.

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

export class Ranges {
  /** @type {Record<string, number[]>} */
  zoomed = {};
  /** @type {Record<string, number[]>} */
  shown = {};

  reset() {
    this.zoomed = {};
    this.shown = {};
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
   * The zoomed stretch of x in data units, or null.
   * @param {Plotly.Layout} layout
   */
  window(layout) {
    /** @param {number} end */
    const toData = (end) => (layout.xaxis.type === "log" ? 10 ** Math.min(end, 308) : end);
    return this.zoomed.xaxis?.map(toData) ?? null;
  }
}
