/** A site's record with its windows, on which an analyst can drag out new ones. */

import { axis, chart } from "../charts.js";
import { byId } from "../dom.js";
import { getJson } from "../http.js";
import { themed } from "../theme.js";

/**
 * @typedef {{start_s: number, step_s: number, counts: number[]}} Piece
 * @typedef {{name: string, pieces: Piece[]}} Channel
 * @typedef {import("./spectra.js").Site} Site
 */

/** @type {Map<string, Promise<{channels: Channel[], refusal?: string}>>} */
const fetched = new Map();
let latest = "";

/**
 * @param {string} code
 * @returns {Promise<{channels: Channel[], fault: string}>}
 */
async function channelsOf(code) {
  const reply = fetched.get(code) ?? getJson(`trace?site=${encodeURIComponent(code)}`);
  fetched.set(code, reply);
  try {
    const { channels, refusal } = await reply;
    return { channels, fault: refusal ?? (channels.length ? "" : "Its record is no longer here.") };
  } catch (error) {
    fetched.delete(code);
    return { channels: [], fault: /** @type {Error} */ (error).message };
  }
}

/**
 * On one scale, each channel in a lane that is 2 high.
 * @param {Channel[]} channels
 */
function lanes(channels) {
  const pieces = channels.flatMap((channel) => channel.pieces);
  const peak = Math.max(...pieces.map(({ counts }) => Math.max(...counts.map(Math.abs)))) || 1;
  return channels.flatMap((channel, lane) =>
    channel.pieces.map(({ start_s: x0, step_s: dx, counts }) => ({
      x0,
      dx,
      y: counts.map((count) => count / peak - 2 * lane),
      mode: "lines",
      hoverinfo: "x",
      line: { color: themed("trace"), width: 1 },
    })),
  );
}

/**
 * @param {Site} site
 * @param {Record<string, number[]>} windows
 */
function shapesOf(site, windows) {
  const upright = { yref: "paper", y0: 0, y1: 1, layer: "below" };
  const shades = Object.entries(windows).map(([name, [x0, x1]]) => {
    const color = themed(name === "noise" ? "quiet" : name.toLowerCase());
    const label = { text: name, textposition: "top center", font: { color } };
    return { ...upright, type: "rect", x0, x1, fillcolor: `${color}1c`, line: { width: 0 }, label };
  });
  const arrivals = Object.entries(site.phases).map(([phase, { arrival_s: at }]) => {
    const line = { color: themed(phase.toLowerCase()), width: 1, dash: "dot" };
    return { ...upright, type: "line", x0: at, x1: at, line };
  });
  return [...shades, ...arrivals];
}

/**
 * @param {Site} site
 * @param {Record<string, number[]>} windows In seconds after the origin
 * @param {((start: number, end: number) => void) | null} dragged Without it, dragging zooms
 */
export async function drawRecord(site, windows, dragged) {
  latest = site.code;
  const { channels, fault } = await channelsOf(site.code);
  if (latest !== site.code) return;
  byId("record-fault").textContent = fault;
  byId("record-fault").hidden = !fault;
  const plot = /** @type {any} */ (byId("record"));
  await chart(plot, lanes(channels), {
    shapes: shapesOf(site, windows),
    selections: [],
    dragmode: dragged ? "select" : "zoom",
    selectdirection: "h",
    xaxis: axis("After the origin (s)", {
      zeroline: false,
      showgrid: false,
      uirevision: site.code,
    }),
    yaxis: axis("", {
      range: [1 - 2 * Math.max(channels.length, 1), 1.3],
      tickvals: channels.map((_, lane) => -2 * lane),
      ticktext: channels.map(({ name }) => name.slice(-3)),
      fixedrange: true,
      zeroline: false,
    }),
    margin: { l: 34, r: 4, t: 8, b: 36 },
  });
  plot.removeAllListeners?.("plotly_selected");
  plot.on?.("plotly_selected", (/** @type {any} */ chosen) => {
    const ends = chosen?.range?.x;
    if (ends) dragged?.(Math.min(...ends), Math.max(...ends));
  });
}
