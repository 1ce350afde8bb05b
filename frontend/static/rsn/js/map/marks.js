/** Sites and events on a map. */

import { make } from "../dom.js";
import { near } from "./base.js";

/**
 * @typedef {{code: string, latitude: number, longitude: number, is_live: boolean, url: string}} SiteMark
 * @typedef {{name: string, kind: string, outline: number[][]}} ZoneMark
 * @typedef {object} EventMark
 * @property {number} latitude
 * @property {number} longitude
 * @property {number | null} magnitude
 * @property {boolean} is_reviewed
 * @property {string} label
 * @property {string} url
 */

/**
 * @param {SiteMark} site
 * @param {number} meridian
 */
export function siteMarker(site, meridian) {
  const icon = L.divIcon({
    className: site.is_live ? "site-mark" : "site-mark silent",
    html: make("span", {}, site.code.split(".")[1]),
    iconSize: [14, 12],
  });
  return L.marker([site.latitude, near(site.longitude, meridian)], { icon, title: site.code });
}

/**
 * @param {EventMark} event
 * @param {number} meridian
 * @param {boolean} isNewest
 */
export function eventMarker(event, meridian, isNewest) {
  const radius = Math.max(4, 5 + 2.6 * (event.magnitude ?? -1));
  const className = `event-mark ${event.is_reviewed ? "" : "automatic"} ${isNewest ? "newest" : ""}`;
  return L.circleMarker([event.latitude, near(event.longitude, meridian)], {
    radius,
    className: className.trim(),
  }).bindTooltip(make("span", {}, event.label));
}

/**
 * @param {number[]} move Latitude and longitude before, then after
 * @param {number} meridian
 */
export function moveMark(move, meridian) {
  const [before, after] = [0, 2].map((n) => L.latLng(move[n], near(move[n + 1], meridian)));
  const plain = { className: "move", weight: 1, interactive: false };
  return L.layerGroup([
    L.polyline([before, after], plain),
    L.circleMarker(before, { ...plain, radius: 3, fill: false }),
    L.circleMarker(after, { className: "event-mark", radius: 3.5, interactive: false }),
  ]);
}

/**
 * @param {ZoneMark} zone
 * @param {number} meridian
 */
export function zoneMark({ name, kind, outline }, meridian) {
  const corners = outline.map(([north, east]) => L.latLng(north, near(east, meridian)));
  const shape = L.polygon(corners, { className: `zone ${kind}`, weight: 1, interactive: false });
  const html = make("span", {}, name);
  // High enough to clear the name of a site on that corner
  const icon = L.divIcon({ className: "zone-label", html, iconAnchor: [0, 25] });
  const top = corners.reduce((a, b) => (b.lat > a.lat ? b : a));
  return L.featureGroup([shape, L.marker(top, { icon, interactive: false, keyboard: false })]);
}
