// The headline, the caveat and the readouts above a chart. They wrap and are never cut. In a drag
// they keep their height, in smaller type if need be, so that the chart below does not jump.

import { element, setText } from "./hub.js";

const READOUT_PARTS = /** @type {const} */ (["label", "value", "detail"]);
const SMALLEST_PERCENT = 70;

export class Words {
  /** @type {number | null} the height to keep, during a drag */
  held = null;
  percent = 100;

  /** @param {Element} parent */
  constructor(parent) {
    this.root = element("div", "tp-words", parent);
    this.headline = element("p", "tp-headline", this.root);
    this.caveat = element("p", "tp-warning", this.root);
    this.readouts = element("div", "tp-readouts", this.root);
  }

  get height() {
    return this.root.getBoundingClientRect().height;
  }

  /**
   * @param {Wire.Words} words
   * @param {boolean} dragging
   */
  write({ headline, caveat, readouts }, dragging) {
    this.held = dragging ? (this.held ?? this.height) : null;
    setText(this.headline, headline);
    setText(this.caveat, caveat);
    while (this.readouts.children.length > readouts.length) this.readouts.lastChild?.remove();
    readouts.forEach((readout, index) => {
      const tile =
        /** @type {HTMLElement} */ (this.readouts.children[index]) ??
        element("div", "tp-readout", this.readouts);
      READOUT_PARTS.forEach((part, place) => {
        setText(tile.children[place] ?? element("div", `tp-${part}`, tile), readout[part]);
      });
      tile.style.borderColor = readout.colour;
      tile.style.setProperty("--tp-letters", String(readout.value.length || 1));
      tile.classList.toggle("tp-long", readout.value.length > 12);
    });
    this.fit();
  }

  fit() {
    if (this.held === null) {
      this.percent = 100;
      this.root.removeAttribute("style");
      return;
    }
    while (this.height > this.held + 0.5 && this.percent > SMALLEST_PERCENT) {
      this.percent -= 5;
      this.root.style.setProperty("--tp-fit", `${this.percent}%`);
    }
    // Words that need more room even so get it, and keep it to the end of the drag.
    this.held = Math.max(this.held, this.height);
    this.root.style.minHeight = `${this.held}px`;
  }
}
