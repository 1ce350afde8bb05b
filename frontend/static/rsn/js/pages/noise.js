/** A site's noise, between Peterson's models. */

import { axis, chart } from "../charts.js";
import { embedded } from "../dom.js";
import { onThemeChange, themed } from "../theme.js";

/**
 * @typedef {(number | null)[]} Levels
 * @type {{hz: number[], low: Levels, high: Levels, channels: {name: string, levels: Levels[]}[]}}
 */
const { hz, low, high, channels } = embedded("spectra");
const DASHES = ["solid", "dashdot", "dot"];

function draw() {
  const element = document.getElementById("noise");
  if (!element) return;
  const plain = { x: hz, mode: "lines", showlegend: false, hoverinfo: "skip" };
  const models = [low, high].map((y) => ({
    ...plain,
    y,
    line: { color: themed("edge"), dash: "dash", width: 1.5 },
  }));
  const measured = channels.flatMap(({ name, levels: [least, median, most] }, n) => {
    const color = themed(["accent", "s", "event"][n % 3]);
    const edge = { ...plain, line: { width: 0 } };
    return [
      { ...edge, y: least },
      { ...edge, y: most, fill: "tonexty", fillcolor: `${color}22` },
      { x: hz, y: median, name, mode: "lines", line: { color, dash: DASHES[n % 3] } },
    ];
  });
  chart(element, [...models, ...measured], {
    showlegend: true,
    xaxis: axis("Frequency (Hz)", { type: "log", tickvals: [0.2, 0.5, 1, 2, 5, 10, 20] }),
    yaxis: axis("Power (dB relative to 1 (m/s²)²/Hz)"),
  });
}

draw();
onThemeChange(draw);
