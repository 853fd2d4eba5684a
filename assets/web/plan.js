// Which frames of a slider to ask for, and in what order.

/** @typedef {{ value: number, time: number }[]} Trail where the thumb has lately been */

/** How many frames cover a track: enough for every paint of a drag across it. */
export const FRAMES = 100;

const PAINT_MS = 30; // from its arrival to the screen
const SLOW_MS = 40;
const RESTING_MS = 180;

/**
 * Positions of the thumb, ordered so that any first few cover the track evenly.
 * @param {Wire.Slider} spec
 */
function coarseToFine({ track: [low, high], step, skip }) {
  const steps = Math.round((high - low) / step);
  const count = Math.min(steps, FRAMES);
  const order = new Set([0, count]);
  for (let stride = 128; stride >= 1; stride /= 2) {
    for (let i = 0; i <= count; i += stride) order.add(i);
  }
  return [...order]
    .map((i) => Number((low + step * Math.round((i * steps) / (count || 1))).toFixed(9)))
    .filter((value) => !(skip && value > skip[0] && value < skip[1]));
}

/**
 * The thumb's recent speed, in units of its value per millisecond; 0 once it rests.
 * @param {Trail} trail
 * @param {number} now
 */
function speedOf(trail, now) {
  const last = trail[trail.length - 1];
  const first = trail.find((point) => now - point.time < 400);
  if (!first || first === last || now - last.time > RESTING_MS) return 0;
  return (last.value - first.value) / (last.time - first.time);
}

/**
 * The values whose frames to ask for next.
 * @param {object} state
 * @param {Wire.Slider} state.spec
 * @param {number | null} state.thumb null unless the slider is held
 * @param {Trail} state.trail
 * @param {number} state.frameMs the time that one frame takes
 * @param {number} state.lagMs the time of a round trip to the server
 * @param {(value: number) => boolean} state.has whether a frame has arrived, or is on its way
 * @param {number} state.now
 */
export function plan({ spec, thumb, trail, frameMs, lagMs, has, now }) {
  const track = coarseToFine(spec).filter((value) => !has(value));
  const speed = thumb === null ? 0 : speedOf(trail, now);
  const own = thumb === null || has(thumb) ? [] : [thumb];
  if (thumb === null || !speed) return [...new Set([...own, ...track])];

  // The server may share its cores with the browser, so a moving thumb asks only for frames that
  // can arrive before it passes them. If frames are too slow for that, it takes its own.
  /** @param {number} value */
  const due = (value) => (value - thumb) / speed - (now - trail[trail.length - 1].time);
  const inTime = [];
  for (const value of track.sort((a, b) => due(a) - due(b))) {
    if (due(value) >= lagMs + PAINT_MS + (inTime.length + 2) * frameMs) inTime.push(value);
  }
  return inTime.length || frameMs < SLOW_MS ? inTime : own;
}

/**
 * The frames that the server will have sent by the time that a new request takes over.
 * @param {number[]} awaited what the last request has not brought yet, in its order
 * @param {{ frameMs: number, lagMs: number }} pace
 */
export function onTheirWay(awaited, { frameMs, lagMs }) {
  return awaited.slice(0, frameMs ? Math.floor(lagMs / frameMs) : 0);
}
