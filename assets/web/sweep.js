// The frames of one slider, streamed from Python while it is hovered, focused or held.

import { ask, charts, lines } from "./hub.js";
import { FRAMES, onTheirWay, plan } from "./plan.js";
import { unpack } from "./scene.js";

/**
 * @import { Trail } from "./plan.js"
 * @import { Arrays, Scene } from "./scene.js"
 * @import { Slider } from "./sliders.js"
 */

/**
 * @typedef {object} Frame
 * @property {Record<string, Wire.Scene>} scenes by the name of their chart
 * @property {Map<string, Arrays>} known the arrays that each chart had when the frame was asked for
 * @property {Record<string, Scene>} ready the scenes that have been unpacked
 */

const GLIDE = 0.4;
const KEPT = 600;
const MAX_FAILURES = 40;
const REPLAN_MS = 160;
// A slider that is only hovered is not worth keeping the server busy with frames this slow.
const SLOW_FRAME_MS = 200;

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** @type {Sweep | null} */
let latest = null;
/** @type {number[]} the last few round trips; a busy page lengthens some, so the least counts */
let lags = [];

export class Sweep {
  /** @type {Map<number, Frame | null>} null where the server refuses the value */
  frames = new Map();
  /** @type {Trail} */
  trail = [];
  frameMs = 0;
  /** What the frames that are kept depend on. */
  key = "";
  /** @type {Record<string, number>} the lengths of the axes that those frames are rounded for */
  spans = {};
  /** @type {Set<number>} what the last request has yet to bring */
  awaited = new Set();
  /** The value on show, which glides after the thumb. */
  position = 0;
  /** @type {AbortController | null} */
  running = null;
  /** @type {number | null} */
  painting = null;

  /** @param {Slider} slider */
  constructor(slider) {
    this.slider = slider;
  }

  /** Start fetching. Only the slider last approached does so, and keeps its frames. */
  async run() {
    if (latest !== this) {
      if (latest && latest.slider.thumb !== null) return;
      latest?.stop();
      latest?.frames.clear();
      latest = this;
    }
    if (this.running) return;
    const running = new AbortController();
    this.running = running;
    let failures = 0;
    while (this.running === running && this.slider.isWanted && failures < MAX_FAILURES) {
      const outcome = await this.fetchSome(running.signal);
      if (outcome === "done") break;
      failures = outcome === "fetched" ? 0 : failures + 1;
      if (failures) await pause(40 + 10 * failures);
    }
    if (this.running === running) this.stop();
  }

  stop() {
    this.running?.abort();
    this.running = null;
    this.awaited = new Set();
  }

  /**
   * The thumb has moved.
   * @param {number} value
   */
  follow(value) {
    this.trail = [...this.trail.slice(-30), { value, time: performance.now() }];
    this.show();
  }

  /**
   * Ask for frames. Resolves when it is time for a new request, which replaces this one.
   * @param {AbortSignal} signal
   * @returns {Promise<"wait" | "fetched" | "done">}
   */
  async fetchSome(signal) {
    const { spec, revision, thumb } = this.slider;
    const shown = [...charts].filter(([, chart]) => chart.visible);
    if (!shown.length || shown.some(([, chart]) => chart.data.revision !== revision)) return "wait";

    const key = JSON.stringify([spec.sweep, shown.map(([name]) => name)]);
    const spans = shown.flatMap(([name, { ranges, data }]) =>
      ranges.spans(data.layout).map(([axis, span]) => ({ axis: `${name} ${axis}`, span })),
    );
    const tooCoarse = spans.some(({ axis, span }) => span < this.spans[axis] / 2);
    if (key !== this.key || tooCoarse || this.frames.size > KEPT) {
      [this.key, this.frames, this.frameMs, this.awaited] = [key, new Map(), 0, new Set()];
      this.spans = Object.fromEntries(spans.map(({ axis, span }) => [axis, span]));
    }
    const { frames, trail, frameMs } = this;
    const pace = { frameMs, lagMs: lags.length ? Math.min(...lags) : 0 };
    const coming = new Set(onTheirWay([...this.awaited], pace));
    /** @param {number} value */
    const has = (value) => frames.has(value) || coming.has(value);
    const values = plan({ spec, thumb, trail, ...pace, has, now: performance.now() });
    if (!values.length && (coming.size || (thumb !== null && !frames.has(thumb))))
      return pause(60).then(() => "fetched");
    if (!values.length || (thumb === null && frameMs > SLOW_FRAME_MS)) return "done";

    const known = new Map(shown.map(([name, chart]) => [name, chart.scene.arrays]));
    const question = { revision, slider: spec.name, values, charts: [...known.keys()] };
    const started = performance.now();
    const body = (await ask("frames", { ...question, spans: this.spans }, signal))?.body;
    if (!body) return "wait";
    lags = [...lags.slice(-4), performance.now() - started];
    const awaited = new Set(values);
    this.awaited = awaited;
    return new Promise((resolve) => {
      /** @type {"wait" | "fetched"} */
      let outcome = "wait";
      const read = async () => {
        for await (const line of lines(body)) {
          /** @type {Wire.Frame} */
          const { value, scenes, milliseconds } = JSON.parse(line);
          frames.set(value, scenes && { scenes, known, ready: {} });
          awaited.delete(value);
          this.frameMs += (milliseconds - this.frameMs) / (this.frameMs ? 3 : 1);
          this.show();
          outcome = "fetched";
          // A plan made while the thumb moved is outdated by its stopping, too.
          const outdated = this.trail !== trail || (thumb !== null && !frames.has(thumb));
          const idle = !this.slider.isWanted || this.frameMs > SLOW_FRAME_MS;
          if (idle || (outdated && performance.now() - started > REPLAN_MS)) resolve(outcome);
        }
      };
      const end = () => {
        awaited.clear();
        resolve(outcome);
      };
      read().then(end, end);
    });
  }

  /** At the next paint, show the frame nearest to the thumb. */
  show() {
    this.painting ??= requestAnimationFrame(() => {
      this.painting = null;
      const { thumb, spec } = this.slider;
      if (thumb === null || !this.key.includes(spec.sweep)) return;
      // The page itself is the frame of the value that it was drawn for.
      const target = this.approach(thumb);
      /** @type {Frame | null} */
      let nearest = null;
      let distance = Math.abs(spec.value - target);
      for (const [value, frame] of this.frames) {
        if (frame && Math.abs(value - target) <= distance) {
          [nearest, distance] = [frame, Math.abs(value - target)];
        }
      }
      for (const [name, chart] of charts) {
        const frame = nearest?.scenes[name] ? unpacked(nearest, name) : null;
        if (frame !== chart.frame) chart.showFrame(frame);
      }
      if (target !== thumb) this.show();
    });
  }

  /**
   * A pointer reports less often than the screen paints. Each paint covers a share of the way
   * left to the thumb, so the curves pass through the frames in between and do not jump.
   * @param {number} thumb
   */
  approach(thumb) {
    const { pressed, spec } = this.slider;
    const left = thumb - this.position;
    const near = Math.abs(left) <= (spec.track[1] - spec.track[0]) / FRAMES / 2;
    this.position = pressed && !near ? this.position + GLIDE * left : thumb;
    return this.position;
  }
}

/**
 * @param {Frame} frame
 * @param {string} name
 */
function unpacked(frame, name) {
  frame.ready[name] ??= unpack(frame.scenes[name], frame.known.get(name));
  return frame.ready[name];
}
