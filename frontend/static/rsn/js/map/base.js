/** A map that is still of use when no tiles can be had. */

import { make } from "../dom.js";
import { fixed } from "../format.js";
import { addLayers } from "./layers.js";
import { addPointer } from "./pointer.js";

const STEPS_DEG = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30];

const href = new URL("base.css", import.meta.url).pathname;
document.head.append(make("link", { rel: "stylesheet", href }));

/** @param {HTMLElement} element */
export function createMap(element) {
  const map = L.map(element, { zoomSnap: 0.25, maxZoom: 20, zoomAnimation: false });
  map.attributionControl.setPrefix(false);
  // Leaflet follows only the window's size, and a page can change a map's without that.
  new ResizeObserver(() => map.invalidateSize()).observe(element);
  addLayers(map);
  L.control.scale({ imperial: false, position: "bottomright" }).addTo(map);
  addPointer(map);
  const graticule = L.layerGroup().addTo(map);
  map.on("moveend", () => drawGraticule(map, graticule));
  return map;
}

/**
 * The longitude within 180° of another, so that a network on the antimeridian stays together.
 * @param {number} longitude
 * @param {number} other
 */
export const near = (longitude, other) => longitude + 360 * Math.round((other - longitude) / 360);

/**
 * @param {import("leaflet").Map} map
 * @param {import("leaflet").LayerGroup} layer
 */
function drawGraticule(map, layer) {
  const bounds = map.getBounds();
  const [south, west] = [bounds.getSouth(), bounds.getWest()];
  const [north, east] = [bounds.getNorth(), bounds.getEast()];
  const least = ((east - west) / Math.max(map.getSize().x, 1)) * 110;
  const step = STEPS_DEG.find((one) => one >= least) ?? 90;
  const decimals = -Math.floor(Math.log10(step));
  layer.clearLayers();
  /**
   * @param {[number, number]} from
   * @param {[number, number]} to
   * @param {number} degrees
   */
  const line = (from, to, degrees) => {
    L.polyline([from, to], { className: "graticule", weight: 1, interactive: false }).addTo(layer);
    // Near the corners a label would run into the controls, the scale or another label.
    const [{ x, y }, size] = [map.latLngToContainerPoint(from), map.getSize()];
    if (from[0] === to[0] ? y < 95 || y > size.y - 22 : x > size.x - 150) return;
    const html = make("span", {}, `${fixed(degrees, decimals)}°`);
    const icon = L.divIcon({ className: "graticule-label", html, iconAnchor: [-3, 15] });
    L.marker(from, { icon, interactive: false, keyboard: false }).addTo(layer);
  };
  for (let y = Math.ceil(south / step) * step; y < north; y += step) line([y, west], [y, east], y);
  for (let x = Math.ceil(west / step) * step; x < east; x += step) {
    line([south, x], [north, x], near(x, 0));
  }
}
