/** What the charts of sources share: log axes, guide lines, and marks that show bounds. */

import { axis } from "../charts.js";
import { selectById } from "../dom.js";
import { themed } from "../theme.js";

/**
 * The value, then the ends of its interval. A bound has null for the side that it leaves open.
 * @typedef {[number, number | null, number | null]} Estimate
 */

/** @type {Record<string, string>} */
const POINTERS = {
  "0,0": "circle",
  "0,1": "triangle-up",
  "0,-1": "triangle-down",
  "1,0": "triangle-right",
  "-1,0": "triangle-left",
  "1,1": "triangle-ne",
  "1,-1": "triangle-se",
  "-1,1": "triangle-nw",
  "-1,-1": "triangle-sw",
};

/**
 * 1 if the truth may be any greater, and −1 if any less.
 * @param {Estimate | null} one
 */
export const openSide = (one) => (one?.[2] === null ? 1 : one?.[1] === null ? -1 : 0);

/**
 * @param {Estimate | null} x
 * @param {Estimate | null} y
 */
export const pointer = (x, y) => POINTERS[`${openSide(x)},${openSide(y)}`];

/**
 * It spans these values with some room, so that a guide line cannot stretch it.
 * @param {string} title
 * @param {number[]} values
 * @param {object} more
 */
export function logAxis(title, values, more = {}) {
  const logs = values.filter((value) => value > 0).map(Math.log10);
  const [least, most] = logs.length ? [Math.min(...logs), Math.max(...logs)] : [0, 1];
  const room = Math.max(0.04 * (most - least), 0.1, (1 - (most - least)) / 2);
  const isPlain = least > -4 && most < 5;
  return axis(title, {
    type: "log",
    range: [least - room, most + room],
    dtick: most - least > 2.2 ? Math.ceil((most - least) / 7) : "D2",
    exponentformat: "power",
    ...(isPlain ? { tickformat: "~r" } : {}),
    minorloglabels: "complete",
    ...more,
  });
}

/**
 * @param {number[]} x
 * @param {number[]} y
 */
export function guide(x, y) {
  return { x, y, mode: "lines", hoverinfo: "skip", line: { color: themed("edge"), width: 1 } };
}

/**
 * A name for a straight guide on log axes, where it leaves the chart. None if it misses the chart.
 * @param {string} text
 * @param {{x: number[], y: number[]}} line It rises
 * @param {{xaxis: any, yaxis: any}} layout
 */
export function guideName(text, line, { xaxis, yaxis }) {
  const [[x0, x1], [y0, y1]] = [line.x.map(Math.log10), line.y.map(Math.log10)];
  const [[left, right], [bottom, top]] = [xaxis.range, yaxis.range];
  const slope = (y1 - y0) / (x1 - x0);
  // Just inside, since Plotly drops a label that is on the edge.
  const x = Math.min(right, x0 + (top - y0) / slope) - 0.01 * (right - left);
  const y = y0 + slope * (x - x0);
  if (x < left + 0.1 * (right - left) || y < bottom + 0.05 * (top - bottom)) return [];
  const place = { xanchor: "right", yanchor: "top", bgcolor: themed("surface") };
  return [{ x, y, text, showarrow: false, ...place }];
}

/**
 * Set these lists from the page's address, keep them in it, and tell of each change.
 * @param {string[]} ids
 * @param {() => void} changed
 */
export function remember(ids, changed) {
  for (const id of ids) {
    const list = selectById(id);
    const given = new URLSearchParams(location.search).get(id);
    if ([...list.options].some((option) => option.value === given)) list.value = String(given);
    list.addEventListener("change", () => {
      const query = new URLSearchParams(location.search);
      query.set(id, list.value);
      history.replaceState(history.state, "", `?${query}`);
      changed();
    });
  }
}

/**
 * Go to an event's spectra when its mark is clicked. A mark's customdata is the rest of the path.
 * @param {HTMLElement} element A chart that has been drawn
 */
export function linkMarks(element) {
  const plot = /** @type {any} */ (element);
  plot.removeAllListeners?.("plotly_click");
  plot.on?.("plotly_click", (/** @type {any} */ { points: [{ customdata }] }) => {
    if (customdata)
      location.assign(`${location.pathname.replace(/sources\/[^/]*\/?$/, "")}events/${customdata}`);
  });
}
