// The download of a chart as one HTML file, in which a slider of the user's choice still works.

import { save } from "./downloads.js";
import { button } from "./figure.js";
import { ask, element, lines, sliderGroups } from "./hub.js";
import { explain } from "./refusal.js";

/** @import { Chart } from "./chart.js" */

const NO_ANSWER = "The server did not send the file; try again in a moment.";

export class OfflineMenu {
  /** @type {AbortController | null} */
  making = null;
  offered = "";

  /** @param {Chart} chart */
  constructor(chart) {
    this.chart = chart;
    this.menu = element("select", "tp-offline", chart.tools);
    this.menu.ariaLabel = this.menu.title = "Download as HTML, with a slider that works offline";
    this.menu.onchange = () => this.download(this.menu.value);
    this.stop = button(chart.tools, "Cancel", "Stop making the HTML file", () => this.cancel());
    this.progress = element("progress", "");
    this.progress.ariaLabel = "Making the HTML file";
    this.stop.prepend(this.progress);
    this.showState();
  }

  /** List the sliders of the chart's own run. They may arrive before the chart or after it. */
  offer() {
    const groups = [...sliderGroups.values()].filter(
      (group) => group.revision === this.chart.data.revision,
    );
    const choices = groups
      .flatMap((group) => group.sliders.filter((slider) => !slider.disabled))
      .map(({ symbol, meaning, name }) => [`with the slider ${symbol}, ${meaning}`, name]);
    if (!groups.length || String(choices) === this.offered) return;
    this.offered = String(choices);
    this.menu.replaceChildren(
      Object.assign(new Option("HTML", ""), { hidden: true }),
      ...choices.map(([text, name]) => new Option(text, name)),
    );
    this.showState();
  }

  showState() {
    const focused = [this.menu, this.stop].some((control) => control === document.activeElement);
    this.menu.value = "";
    this.menu.hidden = !this.offered || Boolean(this.making);
    this.stop.hidden = !this.making;
    if (focused) (this.making ? this.stop : this.menu).focus({ preventScroll: true });
  }

  cancel() {
    this.making?.abort();
  }

  /** @param {string} slider */
  async download(slider) {
    this.making = new AbortController();
    const { signal } = this.making;
    this.progress.removeAttribute("value");
    this.showState();
    /** @type {Wire.Progress} */
    const { html, refusal } = await this.fetch(slider, signal).catch(() => ({ done: 0 }));
    this.making = null;
    this.showState();
    if (html) save(new Blob([html], { type: "text/html" }), this.chart, `-${slider}.html`);
    else if (!signal.aborted) explain(this.chart.tools, refusal ?? NO_ANSWER);
  }

  /**
   * Show the progress, and give the server's last word.
   * @param {string} slider
   * @param {AbortSignal} signal
   */
  async fetch(slider, signal) {
    const { revision, name } = this.chart.data;
    const body = (await ask("offline", { revision, chart: name, slider }, signal))?.body;
    /** @type {Wire.Progress} */
    let last = { done: 0 };
    for await (const line of body ? lines(body) : []) {
      last = JSON.parse(line);
      this.progress.value = last.done;
    }
    return last;
  }
}
