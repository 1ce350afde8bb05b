/** The events that an address selects: the same as the API's filters of those names would. */

import { near } from "../map/base.js";
import { likelyType } from "./catalogue.js";

/**
 * @typedef {import("../map/marks.js").ZoneMark & {top_m: number | null, bottom_m: number | null}} Zone
 * @typedef {{types: Record<string, string>, zones: Zone[]}} Choices
 */

export const FILTERS = [
  ...["start", "end", "min_magnitude", "max_magnitude", "min_depth_km", "max_depth_km"],
  ...["type", "likely_type", "zone", "area", "show", "grade"],
];
export const MOST_CORNERS = 100;
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:\d\d)?)?$/;

/** @param {URLSearchParams} query */
export const filtersOf = (query) =>
  new URLSearchParams([...query].filter(([name, value]) => value && FILTERS.includes(name)));

/**
 * Seconds since 1970, or NaN.
 * @param {string | null} text In UTC, unless it names an offset
 */
export function timeIn(text) {
  const [, date, time = "00:00", offset = "Z"] = ISO.exec(text ?? "") ?? [];
  // Date takes 30 February for 2 March.
  const isDate = date >= "1900" && date < "2201" && new Date(date).toJSON()?.startsWith(date);
  return isDate ? Date.parse(`${date}T${time}${offset}`) / 1000 : NaN;
}

/** @param {number} seconds Since 1970 */
export const timeText = (seconds) =>
  new Date(Math.round(seconds) * 1000).toISOString().replace(".000", "");

/** @param {string | null} text */
export const numberIn = (text) => (/^[-+.\deE]+$/.test(text ?? "") ? Number(text) : NaN);

/**
 * None if it is not LAT,LON,LAT,LON…
 * @param {string | null} text
 */
export function cornersIn(text) {
  const numbers = (text ?? "").split(",").map(numberIn);
  const isFit = numbers.every((value, n) => Math.abs(value) <= (n % 2 ? 360 : 90));
  if (!isFit || numbers.length % 2) return [];
  return numbers.flatMap((value, n) => (n % 2 ? [[numbers[n - 1], value]] : []));
}

/**
 * Throws if a filter makes no sense, since leaving it out would look like an answer.
 * @param {import("./catalogue.js").Catalogue} events
 * @param {URLSearchParams} query
 * @param {Choices} choices
 * @returns {Uint32Array} Rows, newest first
 */
export function select(events, query, { types, zones }) {
  const given = filtersOf(query);
  const lists = ["type", "likely_type", "grade"];
  const twice = FILTERS.find((name) => !lists.includes(name) && given.getAll(name).length > 1);
  if (twice) throw new Error(`${twice} is given more than once.`);
  const [set, kinds, grades] = [
    chosen(given, "type", Object.keys(types)),
    chosen(given, "likely_type", Object.keys(types)),
    chosen(given, "grade", [..."ABCD"]),
  ];
  const state = chosen(given, "show", ["confirmed", "unreviewed"]);
  const isWanted = events.kinds.map(
    (kind) => set(kind.type) && kinds(likelyType(kind)) && grades(kind.grade) && state(kind.state),
  );
  let rows = events.kind.map((_, row) => row).filter((row) => isWanted[events.kind[row]]);
  /**
   * @param {Float64Array} column
   * @param {number[]} limits An unknown value is within no limit
   */
  const keep = (column, [low, high]) => {
    if (low === -Infinity && high === Infinity) return;
    rows = rows.filter((row) => column[row] >= low && column[row] <= high);
  };
  /** @param {number[][]} outline */
  const keepInside = (outline) => {
    const isInside = inside(outline);
    rows = rows.filter((row) => isInside(events.latitude[row], events.longitude[row]));
  };
  const [start, end] = range(given, "start", "end", timeIn);
  keep(events.time, [start, end - 1e-4]);
  keep(events.magnitude, range(given, "min_magnitude", "max_magnitude", numberIn));
  keep(events.depth, range(given, "min_depth_km", "max_depth_km", numberIn));
  if (given.has("zone")) {
    const zone = zones.find(({ name }) => name === given.get("zone"));
    if (!zone) throw new Error(`This network has no zone “${given.get("zone")}”.`);
    keep(events.depth, [-(zone.top_m ?? Infinity) / 1000, -(zone.bottom_m ?? -Infinity) / 1000]);
    keepInside(zone.outline);
  }
  if (given.has("area")) {
    const corners = cornersIn(given.get("area"));
    if (corners.length < 3)
      throw new Error("An area is three or more corners, as LAT,LON,LAT,LON…");
    keepInside(corners);
  }
  return rows;
}

/**
 * @param {URLSearchParams} given
 * @param {string} name
 * @param {string[]} allowed
 * @returns {(value: string | null) => boolean}
 */
function chosen(given, name, allowed) {
  const values = given.getAll(name);
  const odd = values.find((value) => !allowed.includes(value));
  if (odd) throw new Error(`${name} is “${odd}”, and must be one of ${allowed.join(", ")}.`);
  return (value) => !values.length || values.includes(value ?? "");
}

/**
 * @param {URLSearchParams} given
 * @param {string} first
 * @param {string} last
 * @param {(text: string | null) => number} read
 */
function range(given, first, last, read) {
  const [low, high] = [first, last].map((name, n) => {
    if (!given.has(name)) return n ? Infinity : -Infinity;
    const [text, kind] = [given.get(name), read === timeIn ? "time" : "number"];
    if (!Number.isFinite(read(text))) throw new Error(`${name} is “${text}”, which is no ${kind}.`);
    return read(text);
  });
  const name = first.split("_")[1] ?? "time";
  if (low > high) throw new Error(`The range of ${name} ends before it begins.`);
  return [low, high];
}

/**
 * A point is inside if a line due east of it crosses an odd number of edges.
 * @param {number[][]} outline
 * @returns {(latitude: number, longitude: number) => boolean}
 */
function inside(outline) {
  const ys = outline.map(([north]) => north);
  const xs = outline.map(([, east]) => near(east, outline[0][1]));
  return (y, longitude) => {
    const x = near(longitude, xs[0]);
    let isOdd = false;
    for (let a = ys.length - 1, b = 0; b < ys.length; a = b++) {
      if (ys[a] <= y === ys[b] <= y) continue;
      if (x < xs[a] + ((y - ys[a]) * (xs[b] - xs[a])) / (ys[b] - ys[a])) isOdd = !isOdd;
    }
    return isOdd;
  };
}
