// A chart as an SVG that stands by itself. Paper cannot scroll or show a tooltip, so the legend is
// whole, no label covers another, and the caveat is written underneath.

const SVG = "http://www.w3.org/2000/svg";
const EDGE = 6;
const NOTE_SIZE = 12;
const NOTE_LINE = 15;
const FACET_TITLES = 22;
// The labels of marks stand on rows of about a twentieth of their panel.
const PANEL_WITH_MARKS = 270;

/**
 * The drawing, in the document but out of sight, as only then can its text be measured.
 * @param {object[]} data
 * @param {Plotly.Layout} layout
 * @param {number} width
 * @param {number} height
 */
async function measurable(data, layout, width, height) {
  const address = await Plotly.toImage({ data, layout }, { format: "svg", width, height });
  const text = await (await fetch(address)).text();
  const parsed = new DOMParser().parseFromString(text, "image/svg+xml").querySelector("svg");
  const svg = document.body.appendChild(/** @type {SVGSVGElement} */ (parsed));
  svg.setAttribute("style", "position: fixed; left: 0; top: 0; opacity: 0; pointer-events: none");
  return svg;
}

/**
 * @param {SVGSVGElement} svg
 * @param {string} selector
 */
function texts(svg, selector) {
  const found = /** @type {NodeListOf<SVGTextElement>} */ (svg.querySelectorAll(selector));
  return [...found].filter((text) => text.textContent?.trim());
}

/** @param {Element} part */
const box = (part) => part.getBoundingClientRect();

/**
 * A line of text has a little air above and below its letters.
 * @param {DOMRect} a
 * @param {DOMRect} b
 */
const touch = (a, b) =>
  a.left < b.right + 2 && b.left < a.right + 2 && a.top < b.bottom - 2 && b.top < a.bottom - 2;

/**
 * @param {SVGTextElement} text
 * @param {number} x
 * @param {number} y
 */
function shift(text, x, y) {
  text.setAttribute("transform", `translate(${x},${y}) ${text.getAttribute("transform") ?? ""}`);
}

/**
 * Break a text into lines no longer than `room`, at its spaces. Gives their number.
 * @param {SVGTextElement} text
 * @param {number} room
 */
function wrap(text, room) {
  const words = (text.textContent ?? "").split(" ");
  text.replaceChildren();
  /** @type {SVGTSpanElement | undefined} */
  let line;
  for (const word of words) {
    const before = line?.textContent ?? "";
    if (line) line.textContent = `${before} ${word}`;
    if (line && line.getComputedTextLength() <= room) continue;
    if (line) line.textContent = `${before} `;
    const drop = line ? NOTE_LINE : 0;
    line = text.appendChild(document.createElementNS(SVG, "tspan"));
    line.setAttribute("x", text.getAttribute("x") ?? "0");
    line.setAttribute("dy", String(drop));
    line.textContent = word;
  }
  return text.children.length;
}

/**
 * Leave out each number on an axis that would touch one before it.
 * @param {SVGSVGElement} svg
 */
function thinTicks(svg) {
  /** @type {DOMRect[]} */
  const kept = [];
  for (const tick of texts(svg, "g[class^=x][class$=tick] text")) {
    const own = box(tick);
    const slanted = /rotate\((?!0)/.test(tick.getAttribute("transform") ?? "");
    if (!slanted && kept.some((other) => touch(own, other))) tick.remove();
    else kept.push(own);
  }
}

/**
 * Move each guide's label into the picture, and then up or down to the nearest free place.
 * @param {SVGSVGElement} svg
 */
function untangle(svg) {
  const frame = box(svg);
  const taken = texts(svg, "text:not(.shape-label-text)").map(box);
  for (const label of texts(svg, ".shape-label-text")) {
    const { left, right, top, width, height } = box(label);
    const x = Math.min(0, frame.right - EDGE - right) + Math.max(0, frame.left + EDGE - left);
    /** @param {number} y */
    const at = (y) => new DOMRect(left + x, top + y, width, height);
    const steps = Array.from({ length: 60 }, (_, i) => (i % 2 ? -2 : 2) * i);
    const y = steps.find((step) => !taken.some((other) => touch(at(step), other))) ?? 0;
    shift(label, x, y);
    taken.push(at(y));
  }
}

/**
 * A white copy beneath keeps a label legible where a curve crosses it, in any program.
 * @param {SVGSVGElement} svg
 */
function addHalos(svg) {
  for (const label of texts(svg, ".shape-label-text, .textpoint text")) {
    const halo = /** @type {SVGElement} */ (label.cloneNode(true));
    Object.assign(halo.style, { stroke: "#fff", strokeWidth: "3px", strokeLinejoin: "round" });
    halo.setAttribute("class", "halo");
    label.before(halo);
  }
}

/**
 * Write the caveat under the drawing, and give the height of both.
 * @param {SVGSVGElement} svg
 * @param {Plotly.Layout} layout
 */
function addCaveat(svg, { meta, font }) {
  const { width, height } = box(svg);
  if (!meta.caveat) return height;
  const [paper, note] = [
    document.createElementNS(SVG, "rect"),
    document.createElementNS(SVG, "text"),
  ];
  svg.prepend(paper);
  svg.append(note);
  note.textContent = meta.caveat;
  note.setAttribute("class", "caveat");
  note.setAttribute("x", String(EDGE));
  note.setAttribute("y", String(height + NOTE_LINE));
  Object.assign(note.style, { font: `${NOTE_SIZE}px ${font.family}`, fill: font.color });
  const total = height + NOTE_LINE * wrap(note, width - 3 * EDGE) + EDGE;
  for (const [name, value] of Object.entries({ width, height: total, fill: "#fff" }))
    paper.setAttribute(name, String(value));
  return total;
}

/**
 * The picture grows beyond `height` by whatever its legend, labels and caveat need.
 * @param {Plotly.PlainTrace[]} data
 * @param {Plotly.Layout} layout
 * @param {number} width
 * @param {number} height
 */
export async function standalone(data, layout, width, height) {
  const corner = { xref: "container", x: 0.01, yref: "container", y: 1, yanchor: "top" };
  const legend = { ...layout.legend, ...corner, traceorder: "normal", maxheight: 10_000 };
  const trial = await measurable(data, { ...layout, legend }, width, 2_000);
  const key = trial.querySelector(".legend .bg");
  const t = Math.ceil(key ? box(key).height : 0) + EDGE + (layout.annotations ? FACET_TITLES : 0);
  trial.remove();

  const marked = data.find((trace) => trace.mode === "text")?.yaxis?.slice(1);
  const [low, high] = layout[`yaxis${marked ?? ""}`].domain ?? [0, 1];
  const least = marked === undefined ? 0 : PANEL_WITH_MARKS / (high - low) + 50;
  const tall = Math.round(Math.max(height - layout.margin.t, least) + t);
  const svg = await measurable(
    data,
    { ...layout, legend, margin: { ...layout.margin, t } },
    width,
    tall,
  );
  thinTicks(svg);
  untangle(svg);
  addHalos(svg);
  const total = addCaveat(svg, layout);
  svg.remove();
  svg.removeAttribute("style");
  svg.setAttribute("height", String(total));
  svg.setAttribute("viewBox", `0 0 ${width} ${total}`);
  return svg;
}
