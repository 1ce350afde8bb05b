/** Drawing a zone: clicks on the map and the list of corners are two views of one outline. */

import { byId } from "../dom.js";
import { near } from "../map/base.js";
import { map, meridian } from "./network-map.js";

const field = /** @type {HTMLTextAreaElement} */ (byId("id_outline"));
const drawing = L.layerGroup().addTo(map);
const icon = L.divIcon({ className: "corner", iconSize: [12, 12] });

function corners() {
  const pairs = field.value.split("\n").map((line) =>
    line
      .trim()
      .split(/[\s,;]+/)
      .map(Number),
  );
  return pairs
    .filter((pair) => pair.length === 2 && pair.every(Number.isFinite))
    .map(([north, east]) => L.latLng(north, near(east, meridian)));
}

/** @param {import("leaflet").LatLng[]} places */
function write(places) {
  field.value = places
    .map(({ lat, lng }) => `${lat.toFixed(5)}, ${near(lng, 0).toFixed(5)}`)
    .join("\n");
  draw();
}

function draw() {
  const places = corners();
  drawing.clearLayers();
  L.polygon(places, { className: "zone drawn", weight: 2, interactive: false }).addTo(drawing);
  for (const [n, place] of places.entries()) {
    const handle = L.marker(place, { icon, draggable: true, keyboard: false, zIndexOffset: 1000 });
    handle.on("dragend", () => write(places.with(n, handle.getLatLng())));
    handle.on("click", () => write(places.toSpliced(n, 1))).addTo(drawing);
  }
}

map.on("click", ({ latlng }) => write([...corners(), latlng]));
field.addEventListener("input", draw);
draw();
