/** Flat coordinates, in km east and north of a point, and heights as the mine states them. */

import { near } from "../map/base.js";
import { GRID } from "../map/grid.js";
import { numberTicks } from "./ruling.js";

const [RADIUS_KM, SQUASH] = [6378.137, 0.00669438]; // WGS 84's, and its eccentricity squared
const RADIAN = Math.PI / 180;

export const HEIGHT_NAME = GRID ? `Level (${GRID.unit})` : "Depth below sea level (km)";

/**
 * Within 0.2% over 20 km, which is finer than these views can be read.
 * @param {number} latitude
 * @param {number} longitude
 */
export function groundAt(latitude, longitude) {
  const flat = 1 - SQUASH * Math.sin(latitude * RADIAN) ** 2;
  const kmNorth = (RADIAN * RADIUS_KM * (1 - SQUASH)) / flat ** 1.5;
  const kmEast = (RADIAN * RADIUS_KM * Math.cos(latitude * RADIAN)) / Math.sqrt(flat);
  return {
    kmNorth,
    kmEast,
    north: (/** @type {number} */ other) => (other - latitude) * kmNorth,
    east: (/** @type {number} */ other) => (near(other, longitude) - longitude) * kmEast,
  };
}

/**
 * At depths in km, named in the mine grid's levels if there is one.
 * @param {number} top
 * @param {number} bottom
 * @param {number} most
 */
export function heightTicks(top, bottom, most) {
  if (!GRID) return numberTicks(top, bottom, most);
  const [sea, perKm] = [GRID.sea_level, 1000 / GRID.unit_m];
  const levels = numberTicks(sea - bottom * perKm, sea - top * perKm, most);
  return levels.map(({ at, text }) => ({ at: (sea - at) / perKm, text }));
}
