// A trace as the text of an SVG path. Stroking a path costs far more than computing it, so
// vertices that no eye could miss are left out.

/** @import { Spec } from "./scene.js" */

/** @typedef {{ length: number, toPixel: (value: number) => number }} Scale */

/** Coordinates are whole numbers of these parts of a pixel, which are quick to write and read. */
export const PARTS = 32;

const TOLERANCE = 0.35 * PARTS;
const FAR = 20000 * PARTS; // browsers stumble over coordinates much larger
const GAP = 2 * FAR;

/**
 * Positions along an axis, with one gap more at the end.
 * @param {ArrayLike<number>} values
 * @param {Scale} scale
 */
function place(values, scale) {
  const placed = new Int32Array(values.length + 1).fill(GAP);
  for (let i = 0; i < values.length; i++) {
    const pixel = scale.toPixel(values[i]);
    if (Number.isFinite(pixel))
      placed[i] = Math.round(Math.max(-FAR, Math.min(FAR, PARTS * pixel)));
  }
  return placed;
}

/**
 * @param {Spec} spec
 * @param {Scale} xScale
 * @param {Scale} yScale
 */
export function outline(spec, xScale, yScale) {
  const [xs, ys] = [place(spec.x, xScale), place(spec.y, yScale)];
  const [width, height] = [PARTS * xScale.length, PARTS * yScale.length];
  let path = "";
  const run = [];
  for (let i = 0; i <= spec.x.length; i++) {
    const x = xs[i];
    const y = ys[i];
    if (x === GAP || y === GAP) {
      if (run.length) path += polyline(run);
      run.length = 0;
    } else if (!spec.mode?.startsWith("markers")) {
      run.push(x, y);
    } else if (x >= 0 && x <= width && y >= 0 && y <= height) {
      path += `M${x},${y}h1`;
    }
  }
  return path;
}

/**
 * Extends each segment for as long as one straight line passes near all the points on the way.
 * @param {number[]} points
 */
function polyline(points) {
  let [fromX, fromY] = points;
  let path = `M${fromX},${fromY}`;
  let least = -Infinity;
  let most = Infinity;
  let reach = 0;
  for (let i = 2; i < points.length; i += 2) {
    let run = Math.abs(points[i] - fromX);
    const slope = (points[i + 1] - fromY) / run;
    if (i > 2 && !(run > reach && slope >= least && slope <= most)) {
      fromX = points[i - 2];
      fromY = points[i - 1];
      path += `L${fromX},${fromY}`;
      least = -Infinity;
      most = Infinity;
      run = Math.abs(points[i] - fromX);
    }
    const rise = points[i + 1] - fromY;
    least = Math.max(least, (rise - TOLERANCE) / run);
    most = Math.min(most, (rise + TOLERANCE) / run);
    reach = run;
  }
  return `${path}L${points.at(-2)},${points.at(-1)}`;
}
