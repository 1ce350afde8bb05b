/** A run's directions, or its amplification, on the mine plan. */

import { byId, canvasById, embedded, make } from "../dom.js";
import { significant } from "../format.js";
import { createMap, near } from "../map/base.js";

/**
 * @typedef {[number, number]} Point North and east: in degrees, or in metres on a survey's own grid
 * @typedef {object} Shading
 * @property {Point[]} corners
 * @property {(number | null)[][]} ratios In rows from the south
 * @property {number} least
 * @property {number} most
 * @property {boolean} is_blank
 * @typedef {object} Plan
 * @property {boolean} is_local
 * @property {{station: string, label: string, at: Point}[]} sites
 * @property {{station: string, band: number, strike_deg: number, height: number, verdict: string}[]} [arrows]
 * @property {{name: string, at: Point, azimuth_deg: number, mm: number | null}[]} [movements]
 * @property {Shading} [shading]
 */

const SVG = "http://www.w3.org/2000/svg";
const LONGEST_PX = 52;
// It darkens steadily, and so reads the same to every kind of colour vision.
const PALE_TO_DARK = ["#fff7d6", "#fdc864", "#f2772e", "#c0261f", "#5e0b2b"];

/** @type {Plan} */
const { is_local: isLocal, sites, arrows = [], movements = [], shading } = embedded("plan");

/** @param {Point} point */
const place = ([north, east]) => L.latLng(north, isLocal ? east : near(east, sites[0].at[1]));

function localMap() {
  const options = { crs: L.CRS.Simple, zoomSnap: 0.25, minZoom: -10, attributionControl: false };
  const own = L.map(byId("map"), { ...options, zoomAnimation: false });
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(own);
  return own;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(tag, attributes) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return element;
}

/**
 * It keeps its size on the screen, whatever the zoom.
 * @param {Point} at
 * @param {number} azimuth Degrees
 * @param {number} reach Pixels from the place to a tip
 * @param {string} className
 */
function arrow(at, azimuth, reach, className, isDouble = true) {
  const group = shape("g", { transform: `rotate(${azimuth})` });
  const [long, wide] = isDouble ? [10, 5] : [7, 3];
  group.append(shape("line", { y1: isDouble ? reach - long : 0, y2: long - reach }));
  for (const end of isDouble ? [-1, 1] : [-1]) {
    const base = end * (reach - long);
    group.append(shape("polygon", { points: `0,${end * reach} ${wide},${base} ${-wide},${base}` }));
  }
  const svg = shape("svg", { width: 1, height: 1, "aria-hidden": "true" });
  svg.append(group);
  const html = make("div", {}, svg);
  const icon = L.divIcon({ className: `arrow ${className}`, html, iconSize: [0, 0] });
  return L.marker(place(at), { icon, interactive: false, keyboard: false });
}

/** @param {Shading} shading */
function shaded({ corners, ratios, least, most }) {
  const ramp = /** @type {CanvasRenderingContext2D} */ (canvasById("ramp").getContext("2d"));
  const gradient = ramp.createLinearGradient(0, 0, 256, 0);
  for (const [n, colour] of PALE_TO_DARK.entries()) gradient.addColorStop(n / 4, colour);
  ramp.fillStyle = gradient;
  ramp.fillRect(0, 0, 256, 1);
  const colours = ramp.getImageData(0, 0, 256, 1).data;
  const image = new ImageData(ratios[0].length, ratios.length);
  for (const [n, ratio] of ratios.toReversed().flat().entries()) {
    if (ratio === null) continue;
    const share = Math.min(Math.max(Math.log(ratio / least) / Math.log(most / least), 0), 1);
    const at = 4 * Math.round(255 * share);
    image.data.set(colours.subarray(at, at + 4), 4 * n);
  }
  const canvas = make("canvas", { width: `${image.width}`, height: `${image.height}` });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  const look = { opacity: 0.85, alt: "Amplification between the sites" };
  return L.imageOverlay(canvas.toDataURL(), L.latLngBounds(corners.map(place)), look);
}

const map = isLocal ? localMap() : createMap(byId("map")).setMaxZoom(21);
const bounds = L.latLngBounds(sites.map((site) => place(site.at)));
const maxZoom = isLocal ? 4 : sites.length > 1 ? 21 : 17;
map.fitBounds(bounds, { paddingTopLeft: [55, 90], paddingBottomRight: [100, 60], maxZoom });
if (shading && !shading.is_blank) shaded(shading).addTo(map);

const mostMm = Math.max(...movements.map((one) => one.mm ?? 0), 1e-9);
for (const { name, at, azimuth_deg: azimuth, mm } of movements) {
  const reach = mm === null ? 30 : (LONGEST_PX * mm) / mostMm;
  if (reach >= 2) arrow(at, azimuth, Math.max(reach, 9), "movement", false).addTo(map);
  const words = `${name}: ${mm === null ? "" : `${significant(mm, 2)} mm `}towards ${azimuth}°`;
  const dot = L.circleMarker(place(at), { radius: 2.5, weight: 1, className: "move" });
  dot.bindTooltip(make("span", {}, words)).addTo(map);
}
const highest = Math.max(...arrows.map((one) => one.height), 2);
for (const { station, label, at } of sites) {
  for (const one of arrows.filter((each) => each.station === station)) {
    const reach = Math.max((LONGEST_PX * one.height) / highest, 16);
    arrow(at, one.strike_deg, reach, `band-${one.band} ${one.verdict}`).addTo(map);
  }
  const html = make("span", {}, label);
  const icon = L.divIcon({ className: "station-dot", html, iconSize: [11, 11] });
  L.marker(place(at), { icon, zIndexOffset: 1000, keyboard: false, interactive: false }).addTo(map);
}
