/** The velocity model's table of layers, and the plot that follows it as it is typed. */

import { axis, chart } from "../charts.js";
import { byId, embedded } from "../dom.js";
import { onThemeChange, themed } from "../theme.js";

const rows = byId("layers");
/** @type {string[][]} */
const inUse = embedded("in-use");

/** @param {string[][]} layers Those that are whole, as numbers */
function numbers(layers) {
  const parse = (/** @type {string} */ text) =>
    Number.parseFloat(text.replace(",", ".").replace("−", "-"));
  return layers.map((layer) => layer.map(parse)).filter((layer) => layer.every(Number.isFinite));
}

/**
 * @param {number[][]} layers
 * @param {number} bottom
 * @param {boolean} isOld
 */
function steps(layers, bottom, isOld) {
  return ["P", "S"].map((phase, index) => ({
    name: isOld ? `${phase} in use` : phase,
    mode: "lines",
    x: layers.flatMap((layer) => [layer[index + 1], layer[index + 1]]),
    y: layers.flatMap(([top], n) => [top, layers[n + 1]?.[0] ?? bottom]),
    line: {
      color: themed(phase.toLowerCase()),
      width: isOld ? 1 : 2.5,
      dash: isOld ? "dot" : "solid",
    },
  }));
}

function draw() {
  const texts = [...rows.children].map((row) =>
    [...row.querySelectorAll("input")].map((i) => i.value),
  );
  const [typed, old] = [numbers(texts), numbers(inUse)];
  const tops = [...typed, ...old].map(([top]) => top);
  const bottom = Math.max(...tops) + Math.max((Math.max(...tops) - Math.min(...tops)) / 4, 1);
  const isChanged = JSON.stringify(typed) !== JSON.stringify(old);
  chart(
    byId("profile"),
    [...steps(typed, bottom, false), ...(isChanged ? steps(old, bottom, true) : [])],
    {
      showlegend: true,
      xaxis: axis("Speed (km/s)", { rangemode: "tozero" }),
      yaxis: axis("Depth below sea level (km)", { autorange: "reversed", zeroline: false }),
    },
  );
}

rows.addEventListener("input", draw);
rows.addEventListener("click", (event) => {
  const button = /** @type {HTMLElement} */ (event.target);
  const row = button.closest("tr");
  if (row && button.dataset.row === "add") {
    const added = /** @type {HTMLElement} */ (row.cloneNode(true));
    for (const input of added.querySelectorAll("input")) input.value = "";
    row.after(added);
    added.querySelector("input")?.focus();
  }
  if (row && button.dataset.row === "remove" && rows.children.length > 1) row.remove();
  draw();
});
onThemeChange(draw);
draw();
