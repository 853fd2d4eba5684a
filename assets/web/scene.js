// Unpacks a scene as Python sends it. Arrays are named by their content, so two traces with the
// same signature draw the same picture.

/**
 * @typedef {Record<string, Float32Array | Float64Array>} Arrays
 * @typedef {Plotly.Trace<Float32Array | Float64Array>} Spec
 * @typedef {{ spec: Spec, columns: number, signature: string }} Trace
 * @typedef {Omit<Wire.Scene, "arrays" | "traces"> & { arrays: Arrays, traces: Trace[] }} Scene
 */

/** @param {Wire.PackedArray} array */
function decode({ bytes, base64 }) {
  const raw =
    Uint8Array.fromBase64?.(base64) ?? Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));
  return bytes === 8 ? new Float64Array(raw.buffer) : new Float32Array(raw.buffer);
}

const [GAP, JUMP, LEVEL] = Array.from("!#P", (letter) => letter.charCodeAt(0));

/** @param {Wire.RoundedArray} array */
function retrace({ step, log, moves, jumps }) {
  const values = new Float64Array(moves.length).fill(NaN);
  for (let i = 0, jump = 0, place = 0; i < moves.length; i++) {
    const letter = moves.charCodeAt(i);
    if (letter === GAP) continue;
    place = letter === JUMP ? jumps[jump++] : place + (letter - LEVEL);
    values[i] = log ? 10 ** (place * step) : place * step;
  }
  return values;
}

/**
 * `known` holds the arrays that a frame leaves out because the page has them.
 * @param {Wire.Scene} packed
 * @param {Arrays} known
 * @returns {Scene}
 */
export function unpack(packed, known = {}) {
  const arrays = { ...known };
  for (const [name, array] of Object.entries(packed.arrays)) {
    arrays[name] = "moves" in array ? retrace(array) : decode(array);
  }
  const traces = packed.traces.map((trace) => {
    const { x, y, z } = trace;
    const spec = { ...trace, x: arrays[x.array], y: arrays[y.array], z: z && arrays[z.array] };
    return { spec, columns: z?.columns ?? 0, signature: JSON.stringify(trace) };
  });
  return { ...packed, arrays, traces };
}

/**
 * A trace that Plotly may keep and change: plain arrays, with null for a gap.
 * @param {Trace} trace
 */
export function forPlotly({ spec, columns }) {
  /** @param {ArrayLike<number>} array */
  const plain = (array) => Array.from(array, (value) => (Number.isFinite(value) ? value : null));
  const { x, y, z, ...rest } = spec;
  /** @type {Plotly.PlainTrace} */
  const trace = { ...structuredClone(rest), x: plain(x), y: plain(y) };
  if (z) trace.z = trace.y.map((_, row) => plain(z.subarray(row * columns, (row + 1) * columns)));
  return trace;
}

/**
 * Multiply the size of every font in a layout, and the room for the words below it, in place.
 * @template {object} Part
 * @param {Part} part
 * @param {number} factor
 */
export function scaleType(part, factor) {
  for (const [key, value] of Object.entries(part)) {
    if (!value || typeof value !== "object") continue;
    if (value.yshift) value.yshift *= factor;
    if (key === "margin") value.b *= factor;
    else if (key.endsWith("font") && value.size) value.size *= factor;
    else scaleType(value, factor);
  }
  return part;
}
