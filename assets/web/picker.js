// A table that Python has written, in which a click on a cell with `data-pick` reports that number.

import { element, hear, isOvertaken, send } from "./hub.js";

/** @param {Streamlit.Component<Wire.Picker, { table: HTMLElement, html: string }>} component */
export function mount(component) {
  const { parentElement: parent, data } = component;
  if (isOvertaken(component)) return;
  hear(component);
  if (!parent.table?.isConnected) {
    parent.table = element("div", "tp-table tp-picker", parent);
    parent.table.tabIndex = 0;
    parent.html = "";
  }
  const table = parent.table;
  if (parent.html !== data.html) {
    const focused = table
      .querySelector(":focus")
      ?.closest("[data-pick]")
      ?.getAttribute("data-pick");
    table.innerHTML = parent.html = data.html;
    const again = table.querySelector(`[data-pick="${focused}"] button`);
    if (again instanceof HTMLElement) again.focus();
    const marked = table.querySelector("th.tp-chosen");
    if (
      marked instanceof HTMLElement &&
      marked.offsetLeft + marked.offsetWidth > table.clientWidth
    ) {
      table.scrollLeft = marked.offsetLeft - table.clientWidth / 2;
    }
  }
  table.onclick = ({ target }) => {
    const text =
      target instanceof Element && target.closest("[data-pick]")?.getAttribute("data-pick");
    if (text) send(component, { kind: "type", name: data.name, text, steps: 0 });
  };
}
