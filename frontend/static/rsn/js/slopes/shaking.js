/** The healing after a shaking, in the whole coda and in each window of it. */

import { axis, chart } from "../charts.js";
import { embedded } from "../dom.js";
import { fixed } from "../format.js";
import { onThemeChange, themed } from "../theme.js";
import { nthLine } from "./panels.js";

/**
 * @typedef {{hours: number, dvv_percent: number, error_percent: number}} Point
 * @typedef {{a_percent: number, m_percent: number, recovery_hours: number | null}} Fit
 * @typedef {{points: Point[], fit: Fit | null}} Course
 */

/** @param {Point[]} points */
const placed = (points) => ({
  x: points.map((point) => point.hours),
  y: points.map((point) => point.dvv_percent),
  hovertemplate: "%{y:.3f}% at %{x:.3r} h",
});

/** @param {Course} course */
function healing({ points, fit }) {
  const color = themed("accent");
  const error_y = { array: points.map((point) => point.error_percent), color, thickness: 1 };
  const marks = {
    ...placed(points),
    name: "Measured",
    mode: "markers",
    marker: { color },
    error_y,
  };
  if (!fit) return [marks];
  const last = points[points.length - 1].hours;
  const x = [points[0].hours, Math.min(last, fit.recovery_hours ?? last)];
  const y = x.map((hours) => fit.a_percent - fit.m_percent * Math.log10(hours));
  return [marks, { x, y, name: "Fitted", mode: "lines", line: nthLine(1), hoverinfo: "skip" }];
}

function draw() {
  const [whole, codas] = ["healing", "codas"].map((id) => document.getElementById(id));
  if (!whole || !codas) return;
  /** @type {Course & {windows: (Course & {start_s: number, end_s: number})[]}} */
  const result = embedded("result");
  const ticks = [0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000];
  const layout = () => ({
    showlegend: true,
    xaxis: axis("Hours since the shaking", { type: "log", tickvals: ticks }),
    yaxis: axis("dv/v (%)", { rangemode: "tozero" }),
  });
  const windows = result.windows.map(({ points, start_s, end_s }, n) => ({
    ...placed(points),
    name: `${fixed(start_s, 2)}–${fixed(end_s, 2)} s`,
    mode: "lines",
    line: nthLine(n),
  }));
  chart(whole, healing(result), layout());
  chart(codas, windows, layout());
}

draw();
onThemeChange(draw);
document.addEventListener("htmx:afterSettle", draw);
