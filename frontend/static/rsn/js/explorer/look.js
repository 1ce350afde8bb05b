/** Each event's size and colour, and the legend that explains them. */

import { fill, make } from "../dom.js";
import { fixed, moment } from "../format.js";
import { themed } from "../theme.js";
import { bulk, extent, likelyType } from "./catalogue.js";

/**
 * @typedef {object} Look
 * @property {number[][]} palette Red, green and blue. The first is for what is not known
 * @property {(row: number) => number} colour In the palette
 * @property {(magnitude: number) => number} radius In pixels
 * @property {() => HTMLElement[]} keys
 * @typedef {import("./catalogue.js").Catalogue} Catalogue
 */

const STOPS = 5;
const STEPS = 32;
const TYPE_COLOURS = { "mining-induced": "event", blast: "p", earthquake: "good", noise: "warn" };

/** @param {string} name Of a colour in theme.css */
const rgb = (name) => [1, 3, 5].map((n) => parseInt(themed(name).slice(n, n + 2), 16));

/**
 * @param {Catalogue} events
 * @param {Uint32Array} rows
 * @param {string | null} by
 * @param {Record<string, string>} types
 * @returns {Look}
 */
export function lookOf(events, rows, by, types) {
  // From the whole catalogue, so that no filter changes an event's size.
  const least = Math.min(bulk(events.magnitude, events.bySize)[0], 2);
  const perUnit = events.count > 5000 ? 1.5 : 2.6;
  /** @param {number} magnitude */
  const radius = (magnitude) =>
    Number.isNaN(magnitude)
      ? 5
      : Math.min(perUnit * (1.2 + Math.max(magnitude - least, 0) ** 1.25), 24);
  const colours = by === "type" ? byType(events, types) : onScale(events, rows, by === "depth");
  const keys = () => {
    const sizes = [0, 1, 2].map((n) => Math.ceil(least) + n);
    const dots = sizes.flatMap((m) => [dot("plain", 2 * radius(m)), fixed(m, 0)]);
    const isUnsized = rows.some((row) => Number.isNaN(events.magnitude[row]));
    return [
      ...colours.keys(),
      make("li", {}, "M", ...dots),
      make("li", {}, dot("plain square"), "Blast"),
      make("li", {}, dot("hollow"), "Automatic"),
      ...(isUnsized ? [make("li", {}, dot("plain diamond", 8), "No magnitude")] : []),
    ];
  };
  return { ...colours, radius, keys };
}

/**
 * @param {HTMLElement} list
 * @param {Look} look
 * @param {boolean} withErrors
 */
export function showLegend(list, look, withErrors) {
  fill(list, ...look.keys(), withErrors && make("li", {}, "Ellipses: 68%. Depth bars: ±1σ"));
}

/**
 * @param {Catalogue} events
 * @param {Record<string, string>} types
 */
function byType(events, types) {
  const names = ["unknown", ...Object.keys(TYPE_COLOURS)];
  const colours = ["edge", ...Object.values(TYPE_COLOURS)];
  const ofKind = events.kinds.map((kind) => Math.max(names.indexOf(likelyType(kind)), 0));
  return {
    palette: colours.map(rgb),
    colour: (/** @type {number} */ row) => ofKind[events.kind[row]],
    keys: () =>
      names.flatMap((name, n) => {
        const key = dot("plain");
        key.style.color = themed(colours[n]);
        return ofKind.includes(n) ? [make("li", {}, key, types[name])] : [];
      }),
  };
}

/**
 * @param {Catalogue} events
 * @param {Uint32Array} rows
 * @param {boolean} isDepth Or else time
 */
function onScale(events, rows, isDepth) {
  const column = isDepth ? events.depth : events.time;
  const [low, high] = isDepth ? bulk(column, rows) : extent(column, rows);
  const stops = Array.from({ length: STOPS }, (_, n) => rgb(`scale-${n}`));
  const ramp = Array.from({ length: STEPS }, (_, step) => {
    const at = (step / STEPS) * (STOPS - 1);
    const [from, to] = stops.slice(Math.floor(at));
    return from.map((part, n) => Math.round(part + (to[n] - part) * (at % 1)));
  });
  /** @param {number} row */
  const colour = (row) => {
    if (Number.isNaN(column[row])) return 0;
    const share = high > low ? (column[row] - low) / (high - low) : 1;
    return 1 + Math.min(Math.max(Math.floor(share * STEPS), 0), STEPS - 1);
  };
  const keys = () => {
    if (low > high) return [];
    const [first, last] = isDepth
      ? [`Depth ≤ ${fixed(low, 1)}`, `≥ ${fixed(high, 1)} km`]
      : [low, high].map((time) => moment(time).slice(0, high - low > 5 * 86400 ? 10 : 16));
    return [make("li", {}, first, make("span", { class: "ramp" }), last)];
  };
  return { palette: [rgb("edge"), ...ramp], colour, keys };
}

/** @param {string} shape */
function dot(shape, across = 11) {
  const key = make("span", { class: `dot ${shape}` });
  key.style.width = key.style.height = `${across}px`;
  return key;
}
