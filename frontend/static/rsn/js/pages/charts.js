/** Draws the charts that the server has put in the page. See frontend/charts. */

import { axis, chart } from "../charts.js";
import { onThemeChange, themed } from "../theme.js";

function draw() {
  for (const element of document.querySelectorAll("[data-chart]")) {
    const { x, y, traces, layout } = JSON.parse(
      element.nextElementSibling?.textContent ?? "",
      (name, value) =>
        name.endsWith("color") && /^--/.test(value) ? themed(value.slice(2)) : value,
    );
    const [xaxis, yaxis] = [x, y].map(({ title, ...more }) => axis(title, more));
    chart(/** @type {HTMLElement} */ (element), traces, {
      xaxis,
      yaxis,
      margin: { l: 44, r: 10, t: layout.showlegend ? 28 : 8, b: 36 },
      ...layout,
    });
  }
}

draw();
onThemeChange(draw);
document.addEventListener("htmx:afterSwap", draw);
