/** The mine grid, as the polynomial that stations/geography/polynomial.py fits to it. */

import { embedded } from "../dom.js";
import { fixed } from "../format.js";

/**
 * @typedef {object} Grid
 * @property {string} name
 * @property {[string, string]} axes Easting and northing, or westing and southing
 * @property {string} unit Of all three coordinates: m or ft
 * @property {number} unit_m
 * @property {number} sea_level
 * @property {[number, number]} centre
 * @property {[number, number]} reach_deg
 * @property {number[][]} eastings By the power of latitude, then of longitude
 * @property {number[][]} northings
 *
 * @typedef {{easting: number, northing: number, level: number | null}} GridPosition
 */

/** @type {Grid | null} */
export const GRID = embedded("tiles").grid;

/**
 * Null if the network has no grid, or the place is too far from it: usually over 200 km.
 * @param {number} latitude
 * @param {number} longitude
 * @param {number | null} [depthKm] Below sea level
 * @returns {GridPosition | null}
 */
export function toGrid(latitude, longitude, depthKm = null) {
  if (!GRID) return null;
  const eastDeg = longitude - GRID.centre[1];
  const up = (latitude - GRID.centre[0]) / GRID.reach_deg[0];
  const across = (eastDeg - 360 * Math.round(eastDeg / 360)) / GRID.reach_deg[1];
  if (!(Math.abs(up) <= 1 && Math.abs(across) <= 1)) return null;
  /** @param {number[][]} terms */
  const sum = (terms) =>
    terms.reduceRight((total, row) => total * up + row.reduceRight((a, b) => a * across + b), 0);
  const level = depthKm === null ? null : GRID.sea_level - (1000 * depthKm) / GRID.unit_m;
  return { easting: sum(GRID.eastings), northing: sum(GRID.northings), level };
}

/**
 * As "10250 E, 20410 N, level 4200 m", or "" where `toGrid` gives null.
 * @param {Parameters<typeof toGrid>} place
 */
export function gridText(...place) {
  const at = toGrid(...place);
  if (!GRID || !at) return "";
  const [across, along] = GRID.axes.map((axis) => axis[0].toUpperCase());
  const level = at.level === null ? "" : `, level ${fixed(at.level, 0)} ${GRID.unit}`;
  return `${fixed(at.easting, 0)} ${across}, ${fixed(at.northing, 0)} ${along}${level}`;
}
