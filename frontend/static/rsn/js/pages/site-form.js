/** The form of a site: its pin on the map, its sensor's presets, and the plot of its response. */

import { axis, chart } from "../charts.js";
import { byId, embedded, inputById, selectById } from "../dom.js";
import { request, ServerError } from "../http.js";
import { createMap, near } from "../map/base.js";
import { siteMarker } from "../map/marks.js";
import { onThemeChange, themed } from "../theme.js";

const SETTLE_MS = 250;

/** @type {{sites: import("../map/marks.js").SiteMark[], presets: Record<string, any>}} */
const { sites, presets } = embedded("start");
const form = /** @type {HTMLFormElement} */ (byId("site"));
const sensor = selectById("id_sensor");
const [latitude, longitude] = [inputById("id_latitude"), inputById("id_longitude")];
const map = createMap(byId("map"));
const meridian = sites[0]?.longitude ?? 0;
const icon = L.divIcon({ className: "pin", iconSize: [18, 18] });
const pin = L.marker([0, 0], { icon, draggable: true, keyboard: false, zIndexOffset: 1000 });
let [timer, turn] = [0, 0];

/** @param {import("leaflet").LatLng} place */
function putPin(place) {
  latitude.value = place.lat.toFixed(5);
  longitude.value = near(place.lng, 0).toFixed(5);
  pin.setLatLng(place).addTo(map);
}

function followFields() {
  const [north, east] = [latitude.valueAsNumber, longitude.valueAsNumber];
  if (!(Math.abs(north) <= 90 && Math.abs(east) <= 180)) return;
  const place = L.latLng(north, near(east, meridian));
  pin.setLatLng(place).addTo(map);
  if (!sites.length) map.setView(place, Math.max(map.getZoom(), 12));
  else if (!map.getBounds().contains(place)) map.fitBounds(map.getBounds().extend(place).pad(0.1));
}

/** @param {boolean} isChosen Figures that came back with a refused form must stay */
function showSensor(isChosen) {
  const preset = presets[sensor.value];
  byId("data-sheet").hidden = !preset;
  byId("pendulum").hidden = sensor.value === "accelerometer";
  byId("from-file").hidden = sensor.value !== "stationxml";
  for (const name of preset ? ["natural_hz", "damping", "volts"] : []) {
    const field = inputById(`id_${name}`);
    if (isChosen || !field.value) field.value = preset[name] ?? "";
  }
}

async function plotResponse() {
  const mine = ++turn;
  const body = new FormData(form);
  body.set("code", inputById("id_code").value);
  if (sensor.value !== "stationxml") body.delete("stationxml");
  /** @type {{curves: {name: string, hz: number[], gain: number[]}[], remark: string}} */
  const { curves, remark } = await request(form.dataset.response ?? "", {
    method: "POST",
    body,
  }).then(
    (reply) => reply.json(),
    (error) => ({ curves: [], remark: error instanceof ServerError ? error.message : "" }),
  );
  if (mine !== turn) return;
  const names = curves.map(({ name }) => name).join(", ");
  byId("response-state").textContent = names
    ? `The response of ${names}`
    : `No response to plot yet. ${remark}`;
  byId("response").hidden = !names;
  const line = { color: themed("accent") };
  const lines = curves.map(({ name, hz, gain }) => ({ name, x: hz, y: gain, mode: "lines", line }));
  if (names)
    chart(byId("response"), lines, {
      xaxis: axis("Frequency (Hz)", { type: "log", dtick: 1 }),
      yaxis: axis("Counts per m/s", { type: "log", dtick: 1, exponentformat: "power" }),
    });
}

const places = sites.map((site) => siteMarker({ ...site, is_live: true }, meridian));
if (places.length)
  map.fitBounds(L.featureGroup(places).addTo(map).getBounds().pad(0.3), { maxZoom: 14 });
else map.fitWorld();
map.on("click", ({ latlng }) => putPin(latlng));
pin.on("dragend", () => putPin(pin.getLatLng()));
for (const field of [latitude, longitude]) field.addEventListener("change", followFields);
sensor.addEventListener("input", () => showSensor(true));
sensor.closest("section")?.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(plotResponse, SETTLE_MS);
});
onThemeChange(plotResponse);
followFields();
showSensor(false);
plotResponse();
