/** One event's shaking, as a circle at each site. */

import { byId, embedded, make } from "../dom.js";
import { createMap, near } from "../map/base.js";

/**
 * @typedef {{id: string, place: number[], ppv_mm_s: number | null, label: string, is_exceeded: boolean}} Shaken
 * @type {{source: number[] | null, sites: Shaken[]}}
 */
const { source, sites } = embedded("shaking");
const map = createMap(byId("map"));
/** @param {number[]} place */
const at = ([north, east]) => L.latLng(north, near(east, sites[0].place[1]));
const largest = Math.max(...sites.map((site) => site.ppv_mm_s ?? 0)) || 1;
const places = [...sites.map((site) => site.place), ...(source ? [source] : [])].map(at);
map.fitBounds(L.latLngBounds(places).pad(0.2), { maxZoom: 15 });

for (const site of sites) {
  // Its area is in proportion to the velocity.
  const radius = Math.max(22 * Math.sqrt((site.ppv_mm_s ?? 0) / largest), 3);
  const className = `shaken ${site.is_exceeded ? "exceeded" : ""} ${site.ppv_mm_s ? "" : "missing"}`;
  const circle = L.circleMarker(at(site.place), { radius, className: className.trim() });
  const text = make("span", {}, site.label + (site.is_exceeded ? ", exceeded" : ""));
  circle.bindTooltip(text, {
    permanent: true,
    direction: "right",
    offset: [radius - 4, 0],
    className: "bare",
  });
  circle.on("click", () => location.assign(`../${site.id}/`)).addTo(map);
}
if (source) {
  const icon = L.divIcon({
    className: "epicentre",
    html: make("span", {}, "✶"),
    iconSize: [20, 20],
  });
  L.marker(at(source), { icon, interactive: false, keyboard: false }).addTo(map);
}
