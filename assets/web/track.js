// The values that a slider can take.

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
