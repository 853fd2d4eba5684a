// "Show the code": the script that redraws a chart, fetched while its panel is open.

import { ask, element, setText } from "./hub.js";

export class CodePanel {
  failed = false;

  /**
   * @param {Element} tools
   * @param {Element} parent
   */
  constructor(tools, parent) {
    this.toggle = element("button", "", tools);
    this.panel = element("div", "tp-code", parent);
    const copy = element("button", "", element("div", "tp-tools", this.panel));
    this.text = element("pre", "", this.panel);
    this.text.tabIndex = 0;
    Object.assign(copy, { type: "button", textContent: "Copy", onclick: () => this.copy(copy) });
    Object.assign(this.toggle, {
      type: "button",
      onclick: () => this.open(Boolean(this.panel.hidden)),
    });
    this.open(false);
  }

  /** @param {boolean} shown */
  open(shown) {
    this.panel.hidden = !shown;
    this.toggle.textContent = shown ? "Hide the code" : "Show the code";
    this.toggle.setAttribute("aria-expanded", String(shown));
    if (shown) this.fetch().then(() => this.panel.scrollIntoView({ block: "nearest" }));
  }

  /** @param {Wire.Chart} data */
  follow(data) {
    const changed = data.revision !== this.data?.revision;
    this.data = data;
    if ((changed || this.failed) && !this.panel.hidden) this.fetch();
  }

  /** The server may have moved on to a run that has not arrived yet, so a refusal is tried again. */
  async fetch(tries = 8) {
    if (!this.data) return;
    const { revision, name } = this.data;
    this.panel.ariaBusy = "true";
    const code = await (await ask("code", { revision, chart: name }))?.text();
    if (revision !== this.data.revision && (!code || this.text.textContent)) return;
    if (!code && tries) return void setTimeout(() => this.fetch(tries - 1), 400);
    [this.panel.ariaBusy, this.failed] = ["false", !code];
    setText(this.text, code ?? "The server did not send the code; hide it and try again.");
  }

  /**
   * Only a secure address has a clipboard. Elsewhere the selection is left for the keyboard.
   * @param {HTMLButtonElement} button
   */
  async copy(button) {
    getSelection()?.selectAllChildren(this.text);
    const copied = await navigator.clipboard?.writeText(this.text.textContent).then(
      () => true,
      () => false,
    );
    button.textContent = copied ? "Copied" : "Selected";
    setTimeout(() => setText(button, "Copy"), 1500);
  }
}
