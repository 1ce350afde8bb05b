/** Axes, labels and sites on the explorer's canvases. */

import { decimalsFor, fixed, moment, zoneOffset } from "../format.js";
import { themed } from "../theme.js";

/** @typedef {{at: number, text: string}} Tick */

const [HOUR, DAY] = [3600, 86400];
const TIME_STEPS = [
  10,
  60,
  300,
  900,
  HOUR,
  3 * HOUR,
  6 * HOUR,
  12 * HOUR,
  DAY,
  2 * DAY,
  7 * DAY,
  14 * DAY,
];
const MONTH_STEPS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200];

/**
 * @param {number} low
 * @param {number} high
 * @param {number} most
 * @returns {Tick[]}
 */
export function numberTicks(low, high, most) {
  const least = (high - low) / Math.max(most, 1);
  if (!(least > 0 && least < Infinity)) return [];
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * ([1, 2, 5].find((one) => one * decade >= least) ?? 10);
  return multiples(low, high, step).map((at) => ({
    at,
    text: fixed(at, decimalsFor(1.01 * step)),
  }));
}

/**
 * On round times of the page's zone.
 * @param {number} low Seconds since 1970
 * @param {number} high
 * @param {number} most
 * @returns {Tick[]}
 */
export function timeTicks(low, high, most) {
  const least = (high - low) / Math.max(most, 1);
  const step = TIME_STEPS.find((one) => one >= least);
  const [first, last] = [low, high].map((time) => time + zoneOffset(time));
  const months = MONTH_STEPS.find((one) => one * 31 * DAY >= least) ?? 2400;
  const [from, to] = [first, last].map((time) => new Date(time * 1000));
  const clock = step
    ? multiples(first, last, step)
    : multiples(monthOf(from) + 1, monthOf(to), months).map((n) => Date.UTC(1900, n) / 1000);
  return clock.map((local) => {
    const at = local - zoneOffset(local - zoneOffset(local));
    const text = moment(at);
    if (!step) return { at, text: text.slice(0, months < 12 ? 7 : 4) };
    return { at, text: local % DAY ? text.slice(11, step < 60 ? 19 : 16) : text.slice(0, 10) };
  });
}

/** @param {Date} date */
const monthOf = (date) => 12 * (date.getUTCFullYear() - 1900) + date.getUTCMonth();

/**
 * @param {number} low
 * @param {number} high
 * @param {number} step
 */
function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, n) => (first + n) * step);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {number[][]} points
 */
export function rule(pen, points, colour = "line") {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  [pen.strokeStyle, pen.lineWidth] = [themed(colour), 1];
  pen.stroke();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {string} text
 * @param {number[]} point
 * @param {CanvasTextAlign} align
 */
export function label(pen, text, [x, y], align = "center", colour = "quiet") {
  [pen.fillStyle, pen.textAlign, pen.textBaseline] = [themed(colour), align, "middle"];
  pen.fillText(text, x, y);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {import("./scene.js").Site} site
 * @param {number[]} point
 */
export function drawSite(pen, site, [x, y]) {
  pen.beginPath();
  for (const [i, j] of [
    [0, -11],
    [6, 0],
    [-6, 0],
  ])
    pen.lineTo(x + i, y + j);
  pen.fillStyle = themed(site.is_live ? "accent" : "quiet");
  pen.fill();
  label(pen, site.code.split(".")[1], [x, y - 19], "center", "ink");
}
