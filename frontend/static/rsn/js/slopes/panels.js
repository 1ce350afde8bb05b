/** The panels of a monitor's timeline, each as Plotly's traces. */

import { moment } from "../format.js";
import { themed } from "../theme.js";

/**
 * @typedef {any[][][]} Runs Stretches without a gap, of rows that start with a time
 * @typedef {{name: string, points: number[][]}} Series
 * @typedef {[string, number, number | null, number | null, boolean, string, boolean]} EventRow
 *   Id, time, magnitude, peak velocity, whether that is final, magnitude type, whether a blast
 * @typedef {object} Pictures
 * @property {number[]} span
 * @property {Runs} combined Time, dv/v and its error
 * @property {Runs} pair
 * @property {Runs} quality Time, good pairs, coefficient and clocks
 * @property {{times: number[], lags_s: number[], columns: (number[] | null)[]} | null} image
 * @property {{count: number, rows: EventRow[]}} events
 * @property {[number, number, boolean][]} other_peaks Time, peak velocity and whether it is final
 * @property {Series[]} rainfall
 * @property {Series[]} displacement
 * @property {number} rain_bin_s
 * @property {number} series_left_out
 * @typedef {{pair: string, pair_count: number, alerted: number | null}} Shown
 * @typedef {{title: string, height: number, traces: object[], axis?: object}} Panel
 */

const COLOURS = ["accent", "s", "event", "good", "warn", "p", "quiet", "ink"];
const DASHES = ["solid", "dash", "dot", "dashdot"];

/** @param {string} text Plotly would take it as markup */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** @param {number} n */
export const nthLine = (n) => ({
  color: themed(COLOURS[n % COLOURS.length]),
  dash: DASHES[n % DASHES.length],
  width: 1.5,
});

/**
 * A line that breaks at gaps, where a lone value still shows.
 * @param {Runs} runs
 * @param {(row: any[]) => number | null} value
 */
function broken(runs, value) {
  const rows = runs.flatMap((run) => [...run, null]);
  const size = runs.flatMap((run) => [...run.map(() => (run.length > 1 ? 0 : 4)), 0]);
  return {
    x: rows.map((row) => row && moment(row[0])),
    y: rows.map((row) => row && value(row)),
    mode: runs.some((run) => run.length === 1) ? "lines+markers" : "lines",
    marker: { size, line: { width: 0 } },
  };
}

/**
 * @param {Runs} runs
 * @param {string} name
 * @param {string} color
 * @param {number} width
 */
function withBand(runs, name, color, width) {
  const outlines = runs.map((run) => [
    ...run.map(([time, value, error]) => [time, value + error]),
    ...run.toReversed().map(([time, value, error]) => [time, value - error]),
  ]);
  const band = { mode: "none", fill: "toself", fillcolor: `${color}30`, hoverinfo: "skip" };
  return [
    { ...broken(outlines, (row) => row[1]), ...band, showlegend: false, legendgroup: name },
    {
      ...broken(runs, (row) => row[1]),
      name,
      legendgroup: name,
      line: { color, width },
      customdata: broken(runs, (row) => row[2]).y,
      hovertemplate: "%{y:.3f} ± %{customdata:.3f}%",
    },
  ];
}

/**
 * @param {Pictures} pictures
 * @param {Shown} shown
 * @returns {Panel}
 */
function velocity({ combined, pair }, shown) {
  const own = shown.pair_count > 1 ? withBand(pair, shown.pair, themed("quiet"), 1) : [];
  const traces = [...own, ...withBand(combined, "All pairs", themed("accent"), 2.2)];
  const isEmpty = !(combined.length || pair.length);
  const axis = isEmpty ? { visible: false } : {};
  return { title: "dv/v (%)", height: isEmpty ? 30 : 250, traces, axis };
}

/**
 * @param {{time: number, y: number, text: string, symbol: string, id?: string}[]} points
 * @param {string} colour
 * @param {string} hover
 * @param {string} [name] For the legend
 */
function marks(points, colour, hover, name) {
  const trace = {
    x: points.map((point) => moment(point.time)),
    y: points.map((point) => point.y),
    ids: points.every((point) => point.id) ? points.map((point) => point.id) : undefined,
    text: points.map((point) => point.text),
    mode: "markers",
    marker: { color: themed(colour), symbol: points.map((point) => point.symbol), size: 7 },
    cliponaxis: false,
    name,
    showlegend: Boolean(name),
    hovertemplate: `${hover}<extra></extra>`,
  };
  return points.length ? [trace] : [];
}

/**
 * Events with no magnitude are ticks under the rest.
 * @param {Pictures} pictures
 * @returns {Panel}
 */
function seismicity({ events: { rows } }) {
  const sized = rows.filter((row) => row[2] !== null);
  const floor = sized.length ? Math.min(...sized.map((row) => Number(row[2]))) - 0.7 : 0;
  /**
   * @param {(row: EventRow) => boolean} isOurs
   * @param {string} symbol
   */
  const points = (isOurs, symbol) =>
    rows.filter(isOurs).map(([id, time, size, , , type]) => {
      return { id, time, y: size ?? floor, text: plain(type), symbol };
    });
  const tremors = points((row) => row[2] !== null && !row[6], "circle");
  const blasts = points((row) => row[2] !== null && row[6], "square-open");
  const unsized = points((row) => row[2] === null, "line-ns-open");
  return {
    title: `Seismicity (${sized.every((row) => row[5] === "ML") ? "ML" : "magnitude"})`,
    height: 55,
    traces: [
      ...marks(tremors, "event", "%{text} %{y:.1f}"),
      ...marks(blasts, "quiet", "Blast, %{text} %{y:.1f}", "Blast"),
      ...marks(unsized, "quiet", "No magnitude", "No magnitude"),
    ],
    axis: { zeroline: false, showticklabels: sized.length > 0 },
  };
}

/**
 * @param {Pictures} pictures
 * @returns {Panel}
 */
function shaking({ events, other_peaks }) {
  /** @param {boolean} isFinal */
  const look = (isFinal) =>
    isFinal ? { text: "", symbol: "circle" } : { text: "at least ", symbol: "triangle-up-open" };
  const located = events.rows.flatMap(([id, time, , y, isFinal]) =>
    y ? { id, time, y, ...look(isFinal) } : [],
  );
  const others = other_peaks.map(([time, y, isFinal]) => ({ time, y, ...look(isFinal) }));
  const hover = "%{text}%{y:.2r} mm/s";
  const powers = [...located, ...others].map((point) => Math.log10(point.y));
  // Whole decades, so that there are always two labels
  const range = [Math.floor(Math.min(...powers)) - 0.1, Math.floor(Math.max(...powers)) + 1.1];
  return {
    title: "Shaking at its sites (mm/s)",
    height: 55,
    traces: [...marks(located, "event", hover), ...marks(others, "ink", hover, "No located event")],
    axis: { type: "log", range, dtick: Math.ceil((range[1] - range[0]) / 3.5), tickformat: "~g" },
  };
}

/**
 * @param {Pictures} pictures
 * @returns {Panel[]}
 */
function surface({ rainfall, displacement, rain_bin_s }) {
  /** @param {Series} series */
  const placed = ({ name, points }) => ({
    x: points.map(([time]) => moment(time)),
    y: points.map(([, mm]) => mm),
    name: plain(name),
    hovertemplate: "%{y:.1f} mm",
  });
  const bars = rainfall.map((series, n) => ({
    ...placed(series),
    type: "bar",
    marker: { color: n ? nthLine(n).color : themed("p") },
    ...(rainfall.length === 1 && { width: 800 * rain_bin_s }),
  }));
  const lines = displacement.map((series, n) => ({ ...placed(series), line: nthLine(n) }));
  const each = rain_bin_s < 86400 ? `${rain_bin_s / 3600} h` : `${rain_bin_s / 86400} d`;
  return [
    { title: `Rainfall (mm), summed by ${each}`, height: 55, traces: bars },
    { title: "Displacement (mm)", height: 85, traces: lines },
  ];
}

/**
 * @param {Pictures} pictures
 * @param {Shown} shown
 * @returns {Panel}
 */
function correlations({ image }, shown) {
  const colours = ["p", "surface", "s"].map((name, n) => [n / 2, themed(name)]);
  const heatmap = image && {
    type: "heatmap",
    x: image.times.map((time) => moment(time)),
    y: image.lags_s,
    z: image.columns.map((column) => column ?? image.lags_s.map(() => null)),
    transpose: true,
    zmin: -9,
    zmax: 9,
    colorscale: colours,
    showscale: false,
    hoverinfo: "skip",
  };
  const title = `Correlations of ${shown.pair}, by lag (s)`;
  return { title, height: 300, traces: heatmap ? [heatmap] : [], axis: { fixedrange: false } };
}

/**
 * @param {Pictures} pictures
 * @param {Shown} shown
 * @returns {Panel[]}
 */
function soundness({ quality }, shown) {
  const measures = [
    { ...broken(quality, (row) => row[2]), name: "Coefficient" },
    { ...broken(quality, (row) => row[1] / shown.pair_count), name: "Share of good pairs" },
  ].map((trace, n) => ({ ...trace, line: nthLine(n), hovertemplate: "%{y:.2f}" }));
  const sites = [...new Set(quality.flat().flatMap((row) => Object.keys(row[3])))].sort();
  const clocks = sites.map((code, n) => ({
    ...broken(quality, (row) => (code in row[3] ? 1000 * row[3][code] : null)),
    name: code,
    line: nthLine(n),
    hovertemplate: "%{y:.1f} ms",
  }));
  return [
    {
      title: "Quality",
      height: 55,
      traces: quality.length ? measures : [],
      axis: { range: [0, 1.08], dtick: 0.5 },
    },
    {
      title: "Clock errors (ms)",
      height: 55,
      traces: clocks,
      axis: { autorangeoptions: { include: [-5, 5] } },
    },
  ];
}

/**
 * Those that have something to show, from the top down.
 * @param {Pictures} pictures
 * @param {Shown} shown
 */
export function panelsOf(pictures, shown) {
  return [
    velocity(pictures, shown),
    seismicity(pictures),
    shaking(pictures),
    ...surface(pictures),
    correlations(pictures, shown),
    ...soundness(pictures, shown),
  ].filter((panel) => panel.traces.length);
}
