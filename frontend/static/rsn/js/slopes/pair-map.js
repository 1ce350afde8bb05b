/** The pairs on the map, by how far each has changed from its own earlier level. */

import { byId, fill, make } from "../dom.js";
import { fixed } from "../format.js";
import { createMap, near } from "../map/base.js";
import { siteMarker, zoneMark } from "../map/marks.js";

/**
 * @typedef {object} Marks
 * @property {import("../map/marks.js").SiteMark[]} sites
 * @property {import("../map/marks.js").ZoneMark[]} zones
 * @property {{sites: string[], change: number | null}[]} lines
 * @property {number} alert_percent
 */

const map = createMap(byId("map"));
const layer = L.layerGroup().addTo(map);
let isFitted = false;

/**
 * @param {number | null} change
 * @param {number} alert
 */
function classOf(change, alert) {
  if (change === null) return "unknown";
  if (change <= -alert / 2) return change <= -alert ? "dropped" : "slower";
  return change < alert / 2 ? "steady" : "faster";
}

/**
 * One line for each two sites: the middle of their components' changes.
 * @param {Marks["lines"]} lines
 */
function bySites(lines) {
  const keys = new Set(lines.map(({ sites }) => sites.join(" ")));
  return [...keys].map((key) => {
    const own = lines.filter(({ sites }) => sites.join(" ") === key);
    const changes = own.flatMap(({ change }) => change ?? []).sort((a, b) => a - b);
    return { codes: key.split(" "), change: changes[(changes.length - 1) >> 1] ?? null };
  });
}

/** @param {number} alert */
function drawKey(alert) {
  const labels = {
    dropped: `Down ${alert}% or more`,
    slower: `Down ${alert / 2}%`,
    steady: "Steady",
    faster: `Up ${alert / 2}%`,
    unknown: "Not known",
  };
  const items = Object.entries(labels).map(([name, text]) =>
    make("li", {}, make("i", { class: name }), text),
  );
  fill(byId("map-key"), ...items);
}

/** @param {Marks} marks */
export function drawPairs({ sites, zones, lines, alert_percent }) {
  const meridian = sites[0].longitude;
  const places = Object.fromEntries(
    sites.map((site) => [site.code, L.latLng(site.latitude, near(site.longitude, meridian))]),
  );
  if (!isFitted) map.fitBounds(L.latLngBounds(Object.values(places)).pad(0.3), { maxZoom: 18 });
  isFitted = true;
  layer.clearLayers();
  for (const zone of zones) zoneMark(zone, meridian).addTo(layer);
  for (const { codes, change } of bySites(lines)) {
    const look = { className: `pair-line ${classOf(change, alert_percent)}`, fill: false };
    const [first, second] = codes.map((code) => places[code]);
    const shape =
      codes[0] === codes[1]
        ? L.circleMarker(first, { ...look, radius: 15 })
        : L.polyline([first, second], look);
    const text = `${codes.join(" – ")}: ${change === null ? "not known" : `${fixed(change, 2)}%`}`;
    shape.bindTooltip(make("span", {}, text), { sticky: true }).addTo(layer);
  }
  for (const site of sites) {
    const marker = siteMarker(site, meridian);
    marker.on("click", () => location.assign(site.url)).addTo(layer);
  }
  drawKey(alert_percent);
}
