/** The map of sites, events and zones. It follows the page as that refreshes. */

import { byId, embedded } from "../dom.js";
import { createMap, near } from "../map/base.js";
import { eventMarker, moveMark, siteMarker, zoneMark } from "../map/marks.js";

export const map = createMap(byId("map"));
const layer = L.layerGroup().addTo(map);

/**
 * @typedef {object} Marks
 * @property {import("../map/marks.js").SiteMark[]} sites
 * @property {import("../map/marks.js").EventMark[]} events
 * @property {import("../map/marks.js").ZoneMark[]} [zones]
 * @property {number[][]} [moves] Latitude and longitude before, then after
 */

/** @returns {Marks} */
const marks = () => embedded("marks");
// A network may have an imported catalogue before it has a site.
const framed = marks().sites.length ? marks().sites : marks().events;
export const meridian = framed[0]?.longitude ?? 0;

function draw() {
  const { sites, events, moves = [], zones = [] } = marks();
  layer.clearLayers();
  for (const zone of zones) zoneMark(zone, meridian).addTo(layer);
  for (const event of events.toReversed()) {
    const marker = eventMarker(event, meridian, event === events[0]);
    marker.on("click", () => location.assign(event.url)).addTo(layer);
  }
  for (const move of moves) moveMark(move, meridian).addTo(layer);
  for (const site of sites) {
    const marker = siteMarker(site, meridian);
    marker.on("click", () => location.assign(site.url)).addTo(layer);
  }
}

const places = framed.map((one) => L.latLng(one.latitude, near(one.longitude, meridian)));
if (places.length) map.fitBounds(L.latLngBounds(places).pad(0.2), { maxZoom: 15 });
else map.fitWorld();
draw();
document.addEventListener("htmx:afterSwap", draw);
