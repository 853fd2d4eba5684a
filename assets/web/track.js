// The values that a slider can take, and the look of its track.

/**
 * Whether a value lies in the domain.
 * @param {Wire.Domain} domain
 * @param {number} value
 */
export function allows({ low, high, openLow, openHigh, integer }, value) {
  const above = low === null || (openLow ? value > low : value >= low);
  const below = high === null || (openHigh ? value < high : value <= high);
  return Number.isFinite(value) && above && below && (!integer || Number.isInteger(value));
}

/**
 * The value one step up or down, or null if that is outside the domain.
 * @param {Pick<Wire.Entry, "step" | "domain">} entry
 * @param {number} value
 * @param {number} direction
 */
export function stepped({ step, domain }, value, direction) {
  const sum = value + direction * step;
  const next = domain.integer ? sum : Number(sum.toFixed(10));
  return allows(domain, next) ? next : null;
}

/**
 * Carry a value over the stretch that the thumb skips: a dragged thumb to the nearer end, and one
 * that the keyboard has stepped onward in its direction.
 * @param {Wire.Span | null} skip
 * @param {number} value
 * @param {{ dragged: boolean, before: number }} move
 */
export function skipOver(skip, value, { dragged, before }) {
  if (!skip || value <= skip[0] || value >= skip[1]) return value;
  const upward = dragged ? value >= (skip[0] + skip[1]) / 2 : value > before;
  return skip[upward ? 1 : 0];
}

/**
 * Where a thumb that can rest only on some values lands: a dragged one on the nearest, and one that
 * the keyboard has stepped on the next in its direction.
 * @param {number[]} stops in rising order
 * @param {number} value
 * @param {{ dragged: boolean, before: number }} move
 */
export function stopAt(stops, value, { dragged, before }) {
  const below = stops.findLast((stop) => stop <= value) ?? stops[0];
  const above = stops.find((stop) => stop >= value) ?? below;
  return skipOver([below, above], Math.min(Math.max(value, below), above), { dragged, before });
}

/**
 * The background of a track that is filled up to `value`.
 * @param {Pick<Wire.Track, "track" | "gaps">} spec
 * @param {number} value
 */
export function paint(spec, value) {
  const [low, high] = spec.track;
  /** @param {number} v */
  const at = (v) => `calc(8px + (100% - 16px) * ${(v - low) / (high - low || 1)})`;
  const gaps = spec.gaps.map(
    ([from, to]) =>
      `linear-gradient(90deg, transparent ${at(from)}, var(--tp-gap) 0 ${at(to)}, transparent 0)`,
  );
  const filled = `linear-gradient(90deg, var(--tp-filled) ${at(value)}, var(--tp-track) 0)`;
  return [...gaps, filled].join();
}
