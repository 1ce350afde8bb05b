/** Drawing the figures that the server describes, in the page's colours. */

import { axis, chart } from "../charts.js";
import { onThemeChange, themed } from "../theme.js";

/**
 * @param {HTMLElement} element
 * @param {string} json A figure's data and layout
 */
export function drawFigure(element, json) {
  const { data, layout } = JSON.parse(json, (name, value) =>
    name.endsWith("color") && String(value).startsWith("--") ? themed(value.slice(2)) : value,
  );
  if (layout.polar) {
    layout.polar.angularaxis.gridcolor = themed("line");
    Object.assign(layout.polar.radialaxis, { gridcolor: themed("edge"), showline: false });
  } else {
    for (const name of ["xaxis", "yaxis"]) layout[name] = axis("", layout[name]);
  }
  return chart(element, data, layout);
}

function drawAll() {
  for (const figure of document.querySelectorAll("figure.drawn")) {
    const element = /** @type {HTMLElement} */ (figure.querySelector(".chart"));
    drawFigure(element, figure.querySelector("script")?.textContent ?? "");
  }
}

drawAll();
onThemeChange(drawAll);
