// Loads the library that draws the charts.

import { element } from "./hub.js";

export const plotlyLoaded = new Promise((resolve, reject) => {
  const script = element("script", "", document.head);
  Object.assign(script, { onload: resolve, onerror: reject });
  script.src = new URL("plotly.min.js", import.meta.url).href;
});
