/** The charts of source parameters across a catalogue. */

import { axis, chart } from "../charts.js";
import { byId, embedded } from "../dom.js";
import { ZONE } from "../format.js";
import { onThemeChange, themed } from "../theme.js";
import { guide, guideName, linkMarks, logAxis, pointer } from "./plotting.js";

/**
 * @typedef {import("./plotting.js").Estimate} Estimate
 * @typedef {Record<string, any>} Mark An event, with an Estimate or null under each quantity's name
 * @type {{events: Mark[], lines: Record<string, any>[], peaks: Record<string, number[]>}}
 */
const { events, lines, peaks } = embedded("drawn");
// With more events, their intervals would hide them.
const MOST_WITH_INTERVALS = 40;

/** @param {Estimate[]} estimates */
function intervals(estimates) {
  const reach = (/** @type {1 | 2} */ side) =>
    estimates.map((one) => Math.abs((one[side] ?? one[0]) - one[0]));
  const look = { color: `${themed("accent")}55`, thickness: 1, width: 0 };
  return { array: reach(2), arrayminus: reach(1), ...look };
}

/**
 * @param {string} across A quantity's name, or "time"
 * @param {string} up
 */
function marks(across, up) {
  const shown = events.filter((one) => one[across] && one[up]);
  /** @type {(one: Mark, name: string) => Estimate} A plain value has no open side. */
  const read = (one, name) => (typeof one[name] === "object" ? one[name] : [one[name], 0, 0]);
  const [xs, ys] = [across, up].map((name) => shown.map((one) => read(one, name)));
  const hasIntervals = across !== "time" && shown.length <= MOST_WITH_INTERVALS;
  return {
    mode: "markers",
    x: xs.map(([value]) => value),
    y: ys.map(([value]) => value),
    customdata: shown.map((one) => `${one.id}/source/`),
    hovertext: shown.map((one) => one.time),
    hoverinfo: "text+y",
    ...(hasIntervals ? { error_x: intervals(xs), error_y: intervals(ys) } : {}),
    marker: {
      color: themed("accent"),
      size: shown.length > 300 ? 5 : 8,
      line: { width: 1.3, color: themed("accent") },
      symbol: shown.map((one, n) => pointer(xs[n], ys[n]) + (one.is_reviewed ? "" : "-open")),
    },
  };
}

/**
 * @param {string} id
 * @param {object[]} traces
 * @param {object} layout
 */
async function linked(id, traces, layout) {
  await chart(byId(id), traces, { hovermode: "closest", ...layout });
  linkMarks(byId(id));
}

/**
 * @param {string} id
 * @param {string} name
 * @param {string} title
 */
function againstMoment(id, name, title) {
  const points = marks("moment_n_m", name);
  const guides = lines.map((line) => guide(line.moment_n_m, line[name]));
  const spread = points.y.flatMap((value) => [value / 2, value * 2]);
  const axes = { xaxis: logAxis("Moment (N·m)", points.x), yaxis: logAxis(title, spread) };
  const annotations = lines.flatMap((line, n) =>
    guideName(`${line.stress_drop_mpa} MPa`, guides[n], axes),
  );
  linked(id, [...guides, points], { ...axes, annotations });
}

function magnitudes() {
  const points = marks("ml", "mw");
  const all = [...points.x, ...points.y];
  const ends = [Math.min(...all) - 0.3, Math.max(...all) + 0.3];
  linked("magnitudes", [guide(ends, ends), points], {
    xaxis: axis("ML", { range: ends, zeroline: false }),
    yaxis: axis("Mw", { range: ends, zeroline: false }),
  });
}

function scaledPeaks() {
  const { kappa_f0: x, share: y, curve_kappa_f0: curveX, curve_share: curveY } = peaks;
  const marker = { color: themed("s"), size: 5, opacity: 0.7 };
  chart(
    byId("scaled"),
    [guide(curveX, curveY), { x, y, mode: "markers", marker, hoverinfo: "x+y" }],
    {
      xaxis: logAxis("κf₀", curveX),
      yaxis: logAxis("R·v max, over its unattenuated value", [...y, 0.02, 1]),
    },
  );
}

function throughTime() {
  const [stress, index] = ["stress_drop_mpa", "energy_index"].map((name) => marks("time", name));
  /** @param {string} name */
  const steps = (name) => ({
    x: events.filter((one) => one[name]).map((one) => one.time),
    y: events.map((one) => one[name]).filter(Boolean),
    mode: "lines",
    hoverinfo: "x+y",
    line: { color: themed("event"), width: 2, shape: "hv" },
  });
  const traces = [
    { ...stress, yaxis: "y3" },
    { ...steps("running_energy_index"), yaxis: "y2" },
    { ...index, yaxis: "y2" },
    { ...steps("volume_m3"), mode: "lines+markers", marker: { size: 3 } },
  ];
  linked("time", traces, {
    xaxis: axis(`Time (${ZONE})`, { type: "date" }),
    yaxis: axis("Σ apparent volume (m³)", {
      domain: [0, 0.3],
      rangemode: "tozero",
      exponentformat: "power",
    }),
    yaxis2: logAxis("Energy index", [...index.y, 1], { domain: [0.35, 0.65] }),
    yaxis3: logAxis("Stress drop (MPa)", stress.y, { domain: [0.7, 1] }),
  });
}

function draw() {
  againstMoment("radius", "radius_m", "Radius (m)");
  magnitudes();
  againstMoment("peaks", "r_vmax_m2_s", "R·v max (m²/s)");
  scaledPeaks();
  throughTime();
}

draw();
onThemeChange(draw);
