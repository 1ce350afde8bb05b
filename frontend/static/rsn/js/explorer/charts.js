/** Four charts of the selected events. */

import { axis, chart } from "../charts.js";
import { byId } from "../dom.js";
import { fixed, moment, ZONE, zoneOffset } from "../format.js";
import { getJson } from "../http.js";
import { themed } from "../theme.js";
import { likelyType, spread } from "./catalogue.js";
import { filtersOf } from "./selection.js";

/**
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {{name: string, colour: string, symbol: string, rows: Uint32Array}} Group
 * @typedef {{value: number, low: number, high: number}} Estimate
 */

const MOST_POINTS = 1500;
const DAY = 86400;

export class Charts {
  /** @param {import("./scene.js").Start} start */
  constructor(start) {
    this.start = start;
    /** @type {Scene["look"] | null} */
    this.drawnFor = null;
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { events, selected, look } = scene;
    if (look === this.drawnFor) return "";
    this.drawnFor = look;
    const isBlast = events.kinds.map((kind) => likelyType(kind) === "blast");
    const groups = [false, true].map((blasts) => ({
      name: blasts ? "Blasts" : "Apart from blasts",
      colour: themed(blasts ? "p" : "event"),
      symbol: blasts ? "square" : "circle",
      rows: selected.filter((row) => isBlast[events.kind[row]] === blasts),
    }));
    const present = groups.filter(({ rows }) => rows.length);
    sizes(scene, present);
    running(scene, present);
    hours(scene, present);
    this.#frequencies(scene);
    return "";
  }

  /**
   * By the server, so that it agrees with the catalogue's page and the API.
   * @param {Scene} scene
   */
  async #frequencies({ query, selected, look }) {
    const [filters, figure, note] = [filtersOf(query), byId("chart-frequency"), byId("b-value")];
    filters.set("network", this.start.network);
    [note.textContent, figure.hidden] = [selected.length ? "Counting…" : "", true];
    if (!selected.length) return;
    if (filters.has("max_magnitude")) {
      note.textContent = "Clear the greatest magnitude: the b-value of a cut catalogue is wrong.";
      return;
    }
    const found = await getJson(`${this.start.api}completeness/?${filters}`).catch(
      (error) => error,
    );
    if (look !== this.drawnFor) return;
    if (found instanceof Error) {
      note.textContent = found.message;
      return;
    }
    /** @type {{magnitudes: number[], counts: number[], magnitude_type: string}} */
    const { magnitudes: x, counts, magnitude_type: scale } = found;
    /** @type {Estimate | null} */
    const b = found.b_value;
    const atLeast = counts.map((_, n) => counts.slice(n).reduce((sum, one) => sum + one));
    const points = { x, mode: "markers" };
    /** @type {object[]} */
    const traces = [
      { ...points, y: atLeast, name: "This or larger", marker: { color: themed("event") } },
      {
        ...points,
        y: counts,
        name: "In each 0.1",
        marker: { color: themed("quiet"), symbol: "triangle-up-open" },
      },
    ];
    if (b) {
      const ends = [found.completeness.value, x[x.length - 1]];
      const y = ends.map((m) => found.complete_count * 10 ** (-b.value * (m - ends[0])));
      traces.push({
        x: ends,
        y,
        mode: "lines",
        name: "Fit",
        line: { color: themed("ink"), width: 1.5 },
      });
    }
    /** @type {(one: Estimate, decimals: number) => string} */
    const told = ({ value, low, high }, decimals) =>
      `${fixed(value, decimals)} (${fixed(low, decimals)} to ${fixed(high, decimals)})`;
    const said = b
      ? `b = ${told(b, 2)}, complete from ${scale} ${told(found.completeness, 1)}.`
      : `No b-value. ${found.remark}`;
    const others = found.other_types_left_out;
    const leftOut = [
      found.blasts_left_out && "Blasts are left out.",
      others && `Magnitudes that are not ${scale} are left out: ${others.toLocaleString("en")}.`,
    ];
    note.textContent = [said, ...leftOut].filter(Boolean).join(" ");
    if (!x.length) return;
    figure.hidden = false;
    const yaxis = axis("Events", { type: "log", dtick: 1, exponentformat: "none" });
    chart(figure, traces, { showlegend: true, xaxis: axis(scale, { zeroline: false }), yaxis });
  }
}

const timeAxis = () => axis(`Time (${ZONE})`, { type: "date" });

/**
 * @param {Scene} scene
 * @param {Group[]} groups
 */
function sizes({ events }, groups) {
  const group = new Int8Array(events.count).fill(-1);
  for (const [n, { rows }] of groups.entries()) for (const row of rows) group[row] = n;
  const sized = events.bySize.filter(
    (row) => group[row] >= 0 && !Number.isNaN(events.magnitude[row]),
  );
  const largest = [...sized.subarray(Math.max(sized.length - MOST_POINTS, 0))];
  const traces = groups.map(({ name, colour, symbol }, n) => {
    const rows = largest.filter((row) => group[row] === n);
    const isConfirmed = (/** @type {number} */ row) =>
      events.kinds[events.kind[row]].state === "confirmed";
    const symbols = rows.map((row) => (isConfirmed(row) ? symbol : `${symbol}-open`));
    return {
      name,
      x: rows.map((row) => moment(events.time[row])),
      y: rows.map((row) => events.magnitude[row]),
      yhoverformat: ".1f",
      mode: "markers",
      marker: { color: colour, symbol: symbols, size: 5, opacity: 0.8 },
    };
  });
  const cut = sized.length > MOST_POINTS ? `The largest ${MOST_POINTS.toLocaleString("en")}. ` : "";
  byId("sizes-note").textContent = `${cut}Open marks are automatic.`;
  const yaxis = axis("Magnitude", { zeroline: false });
  chart(byId("chart-sizes"), traces, { showlegend: true, xaxis: timeAxis(), yaxis });
}

/**
 * @param {Scene} scene
 * @param {Group[]} groups
 */
function running({ events }, groups) {
  const traces = groups.map(({ name, colour, symbol, rows }) => {
    const counts = spread(
      rows.map((_, n) => n + 1),
      MOST_POINTS,
    );
    const times = counts.map((count) => moment(events.time[rows[rows.length - count]]));
    const line = { color: colour, shape: "hv", dash: symbol === "square" ? "dot" : "solid" };
    return { name, x: [times[0], ...times], y: [0, ...counts], mode: "lines", line };
  });
  const yaxis = axis("Events so far", { rangemode: "tozero" });
  chart(byId("chart-running"), traces, { showlegend: true, xaxis: timeAxis(), yaxis });
}

/**
 * @param {Scene} scene
 * @param {Group[]} groups
 */
function hours({ events }, groups) {
  /** @type {Map<number, number>} */
  const known = new Map();
  /** Asking for each event's offset would take a second. @param {number} day */
  const offsetOn = (day) =>
    known.get(day) ?? Number(known.set(day, zoneOffset(day * DAY)).get(day));
  const traces = groups.map(({ name, colour, symbol, rows }) => {
    const y = Array(24).fill(0);
    for (const row of rows) {
      const [time, day] = [events.time[row], Math.floor(events.time[row] / DAY)];
      const local = time + (offsetOn(day) === offsetOn(day + 1) ? offsetOn(day) : zoneOffset(time));
      y[((Math.floor(local / 3600) % 24) + 24) % 24] += 1;
    }
    const marker = { color: colour, pattern: { shape: symbol === "square" ? "/" : "" } };
    return { name, type: "bar", x: y.map((_, hour) => hour), y, offset: 0.05, width: 0.9, marker };
  });
  const xaxis = axis(`Hour (${ZONE})`, { dtick: 3, range: [0, 24] });
  chart(byId("chart-hours"), traces, {
    showlegend: true,
    barmode: "stack",
    xaxis,
    yaxis: axis("Events"),
  });
}
