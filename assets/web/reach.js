// On a narrow screen the controls lie below the main chart, which may have scrolled out of sight.
// While a slider is held, the chart is brought beside it and nothing else moves. When a control
// puts another chart in its place, the page scrolls there.

const NARROW = matchMedia("(max-width: 960px)");
const HEADER = 56;
const ENOUGH = 0.75; // of a chart's height

/**
 * Scroll up to a new main chart, such as the next lesson's, unless it came with the page.
 * @param {Element} chart
 * @param {number} serial of the run that drew it
 */
export function showReplaced(chart, serial) {
  const main = chart.closest(".st-key-main");
  if (!(main instanceof HTMLElement)) return;
  main.dataset.firstRun ??= String(serial);
  const replaced = main.dataset.firstRun !== String(serial);
  if (replaced && main.getBoundingClientRect().top < 0) main.scrollIntoView();
}

/**
 * Bring the main chart into view of `slider`, if need be. Gives a function that puts it back.
 * @param {Element} slider
 */
export function bringChart(slider) {
  if (!NARROW.matches || !slider.closest(".st-key-controls")) return null;
  const plots = /** @type {HTMLElement[]} */ ([
    ...document.querySelectorAll(".st-key-main .tp-plot"),
  ]);
  /** @type {(top: number, height: number) => number} */
  const seen = (top, height) =>
    (Math.min(top + height, innerHeight) - Math.max(top, HEADER)) / height;
  const boxes = plots.map((plot) => plot.getBoundingClientRect());
  if (!plots.length || boxes.some(({ top, height }) => seen(top, height) >= ENOUGH)) return null;

  const [plot, { height }] = [plots[0], boxes[0]];
  const hand = slider.getBoundingClientRect();
  const [above, below] = [hand.top - 6 - height, hand.bottom + 6];
  // The finger covers what is below it, so above is better.
  const place = seen(above, height) >= Math.min(ENOUGH, seen(below, height)) ? above : below;
  plot.classList.add("tp-brought");
  let shift = 0;
  let painting = 0;
  // A warning that comes or goes during the drag moves the chart's own place.
  const keep = () => {
    shift += place - plot.getBoundingClientRect().top;
    plot.style.translate = `0 ${shift}px`;
    painting = requestAnimationFrame(keep);
  };
  keep();
  return () => {
    cancelAnimationFrame(painting);
    plot.classList.remove("tp-brought");
    plot.style.translate = "";
  };
}
