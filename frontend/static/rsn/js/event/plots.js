/** Charts of a solution: its probability in depth, and its residuals. */

import { axis, chart } from "../charts.js";
import { make } from "../dom.js";
import { fixed } from "../format.js";
import { imageOf } from "../map/probability.js";
import { themed } from "../theme.js";
import { PHASES } from "./pick-marks.js";

/** @typedef {import("./types.js").Solution} Solution */

/** @param {string} label */
const frame = (label) => make("div", { class: "chart", role: "img", "aria-label": label });
// Made once, so that Plotly can update them and need not start again.
const east = frame("Probability in a section from west to east");
const north = frame("Probability in a section from south to north");
const residuals = frame("Residuals against distance");
const wadati = frame("S minus P against the time of P");
const sections = make("div", { class: "pair" }, east, north);

/** @param {import("./bench.js").Bench} bench */
export function depthSections({ session }) {
  const { origin, pictures } = session.solution;
  if (!origin || !pictures) return [make("p", { class: "hint" }, "There is no location yet.")];
  drawSection(east, pictures.east, origin.depth_km, "East of the epicentre (km)");
  drawSection(north, pictures.north, origin.depth_km, "North of the epicentre (km)");
  return [sections];
}

/** @param {import("./bench.js").Bench} bench */
export function residualPlot({ session }) {
  const { picks, origin } = session.solution;
  if (!origin) return [make("p", { class: "hint" }, "There is no location yet.")];
  const traces = PHASES.map((phase) => {
    const own = picks.filter((pick) => pick.phase === phase);
    const colour = themed(phase.toLowerCase());
    const shape = phase === "P" ? "circle" : "square";
    return {
      name: phase,
      mode: "markers+text",
      x: own.map((pick) => pick.distance_km),
      y: own.map((pick) => pick.residual_s),
      hovertext: own.map((pick) => pick.site),
      text: own.map((pick) => (pick.disagrees ? pick.site : "")),
      textposition: "middle right",
      marker: {
        color: colour,
        size: 7,
        symbol: own.map((pick) => (pick.is_used && !pick.disagrees ? shape : `${shape}-open`)),
      },
      error_y: {
        array: own.map((pick) => pick.upper_s),
        arrayminus: own.map((pick) => pick.lower_s),
        color: colour,
        thickness: 1,
        width: 0,
      },
    };
  });
  chart(residuals, traces, {
    showlegend: true,
    xaxis: axis("Distance from the epicentre (km)", { rangemode: "tozero", zeroline: false }),
    yaxis: axis("Picked − predicted (s)"),
  });
  return [residuals];
}

/** @param {import("./bench.js").Bench} bench */
export function wadatiPlot({ session }) {
  const line = session.solution.wadati;
  if (!line)
    return [
      make("p", { class: "hint" }, "It needs a location, and P and S at two sites with GPS time."),
    ];
  const { pairs, vp_over_vs: ratio, lag_at_zero_s: lag } = line;
  const last = 1.15 * Math.max(...pairs.map((pair) => pair.p_s));
  const fit = {
    x: [0, last],
    y: [lag, lag + (ratio - 1) * last],
    mode: "lines",
    hoverinfo: "skip",
  };
  const points = {
    mode: "markers+text",
    x: pairs.map((pair) => pair.p_s),
    y: pairs.map((pair) => pair.lag_s),
    hovertext: pairs.map((pair) => pair.site),
    text: pairs.map((pair) => (pair.suspect ? `${pair.site} ${pair.suspect}?` : "")),
    textposition: "middle right",
    marker: {
      size: pairs.map((pair) => (pair.suspect ? 11 : 7)),
      color: pairs.map((pair) => themed(pair.suspect ? "bad" : "accent")),
      symbol: pairs.map((pair) => (pair.suspect ? "x" : "circle")),
    },
    error_y: {
      array: pairs.map((pair) => pair.error_s),
      color: themed("edge"),
      thickness: 1,
      width: 0,
    },
  };
  chart(wadati, [{ ...fit, line: { color: themed("edge"), width: 1 } }, points], {
    xaxis: axis("P after the origin (s)", { rangemode: "tozero" }),
    yaxis: axis("S − P (s)", { rangemode: "tozero" }),
  });
  const suspects = pairs
    .filter((pair) => pair.suspect)
    .map((pair) => `${pair.site} ${pair.suspect}`);
  const finding = suspects.length
    ? `Off the line, so check: ${suspects.join(", ")}.`
    : "A wrong pick would stand off it.";
  return [
    make(
      "p",
      { class: "hint", id: "wadati" },
      `The line gives Vp/Vs ${fixed(ratio, 2)}. ${finding}`,
    ),
    wadati,
  ];
}

/**
 * @param {HTMLElement} element
 * @param {import("./types.js").Picture} picture
 * @param {number} depth
 * @param {string} title
 */
function drawSection(element, picture, depth, title) {
  const [[left, right], [top, bottom]] = [picture.x, picture.y];
  /**
   * @param {[number, number][][]} lines
   * @param {string} dash
   */
  const contour = (lines, dash) => ({
    mode: "lines",
    hoverinfo: "skip",
    x: lines.flatMap((line) => [...line.map(([x]) => x), null]),
    y: lines.flatMap((line) => [...line.map(([, y]) => y), null]),
    line: { color: themed("ink"), width: 1, dash },
  });
  const marker = { symbol: "cross-thin", size: 11, line: { color: themed("ink"), width: 2 } };
  const best = { x: [0], y: [depth], mode: "markers", marker, hoverinfo: "y" };
  const place = { x: left, y: top, sizex: right - left, sizey: bottom - top, xref: "x", yref: "y" };
  chart(element, [contour(picture.contour_68, "solid"), contour(picture.contour_95, "dot"), best], {
    images: [{ source: imageOf(picture, true), ...place, sizing: "stretch", layer: "below" }],
    xaxis: axis(title, { range: [left, right], zeroline: false }),
    yaxis: axis("Depth (km)", { range: [bottom, top], scaleanchor: "x", zeroline: false }),
  });
}
