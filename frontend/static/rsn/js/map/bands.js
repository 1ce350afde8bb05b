/** A grid of values as bands of colour on a map. */

import { make } from "../dom.js";

// From viridis, which darkens steadily and so reads the same to every kind of colour vision
const RAMP = ["#fde725", "#a0da39", "#4ac16d", "#1fa187", "#277f8e", "#365c8d", "#46327e"];
const OPPOSED = ["#2166ac", "#67a9cf", "#d1e5f0", "#ffffff", "#fddbc7", "#ef8a62", "#b2182b"];
const FINE = 8;

/**
 * @typedef {{edges: number[], colours: string[]}} Bands One colour more than there are edges
 */

/**
 * @param {number[]} edges Up to six
 * @returns {Bands}
 */
export const rising = (edges) => ({ edges, colours: RAMP.slice(0, edges.length + 1) });

/**
 * @param {number[]} edges Six, around zero
 * @returns {Bands}
 */
export const opposed = (edges) => ({ edges, colours: OPPOSED });

/**
 * @param {number[][]} rows
 * @param {number} y In rows
 * @param {number} x In columns
 */
export function valueAt(rows, y, x) {
  const [row, column] = [y, x].map((at) => Math.min(Math.floor(at), rows.length - 2));
  const across = (/** @type {number[]} */ values) =>
    values[column] + (x - column) * (values[column + 1] - values[column]);
  return across(rows[row]) + (y - row) * (across(rows[row + 1]) - across(rows[row]));
}

/**
 * @param {number[][]} rows A square, from the south
 * @param {Bands} bands
 */
export function bandImage(rows, { edges, colours }) {
  const size = (rows.length - 1) * FINE;
  const canvas = Object.assign(make("canvas"), { width: size, height: size });
  const image = new ImageData(size, size);
  const inks = colours.map((hex) => [1, 3, 5].map((n) => Number.parseInt(hex.slice(n, n + 2), 16)));
  for (let y = 0; y < size; y++) {
    for (let x = 0; x < size; x++) {
      const value = valueAt(rows, (size - y - 0.5) / FINE, (x + 0.5) / FINE);
      const at = 4 * (y * size + x);
      image.data.set(inks[edges.findLastIndex((edge) => edge <= value) + 1], at);
      image.data[at + 3] = 125;
    }
  }
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas.toDataURL();
}

/**
 * Items for a legend: each colour, with the edges between them.
 * @param {Bands} bands
 * @param {(edge: number) => string} write
 */
export function bandKeys({ edges, colours }, write) {
  return colours.map((colour, n) => {
    const key = make("span", { class: "band-key" });
    key.style.background = `${colour}a0`;
    return make("li", {}, key, n < edges.length && write(edges[n]));
  });
}
