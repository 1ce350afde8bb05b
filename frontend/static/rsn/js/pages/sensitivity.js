/** The sensitivity map, and trying sites on it. */

import { addressed } from "../address.js";
import { byId, embedded, fill, inputById, make, selectById, table } from "../dom.js";
import { fixed, significant } from "../format.js";
import { getJson, ServerError } from "../http.js";
import { bandImage, bandKeys, opposed, rising, valueAt } from "../map/bands.js";
import { createMap, near } from "../map/base.js";
import { siteMarker, zoneMark } from "../map/marks.js";

/**
 * @typedef {number[][]} Grid
 * @typedef {object} Found
 * @property {number} depth_km
 * @property {number[]} latitudes
 * @property {number[]} longitudes
 * @property {Grid} magnitudes
 * @property {Grid} errors_km
 * @property {Grid} present_magnitudes
 * @property {Grid} present_errors_km
 * @property {{code: string, noise_mm_s: number | null}[]} sites
 */

/** @type {{url: string, sites: import("../map/marks.js").SiteMark[], zones: import("../map/marks.js").ZoneMark[]}} */
const { url, sites, zones } = embedded("start");
const [layer, depth] = [selectById("layer"), inputById("depth")];
const meridian = sites[0]?.longitude ?? 0;
const map = createMap(byId("map"));
const drawn = L.layerGroup().addTo(map);
const trials = addressed().getAll("trial");
const off = new Set(addressed().getAll("off"));
/** @type {Found | null} */
let found = null;
let turn = 0;

async function update() {
  const query = new URLSearchParams(depth.value ? { depth_km: depth.value } : {});
  for (const place of trials) query.append("trial", place);
  for (const code of off) query.append("off", code);
  history.replaceState(null, "", `?${query}&layer=${layer.value}`);
  const ours = ++turn;
  draw();
  fill(byId("fault"), make("p", { class: "quiet" }, "Working it out…"));
  try {
    const answer = await getJson(`${url}?${query}`);
    if (ours !== turn) return;
    found = answer;
    depth.placeholder = String(answer.depth_km);
    fill(byId("fault"));
  } catch (error) {
    if (!(error instanceof ServerError)) throw error;
    if (ours !== turn) return;
    found = null;
    fill(byId("fault"), make("p", { class: "notice warn" }, error.message));
  }
  draw();
}

function draw() {
  drawn.clearLayers();
  byId("legend").hidden = !found;
  if (found) drawBands(found);
  for (const zone of zones) zoneMark(zone, meridian).addTo(drawn);
  for (const site of sites)
    siteMarker({ ...site, is_live: !off.has(site.code) }, meridian).addTo(drawn);
  for (const [n, place] of trials.entries()) trialMarker(place, n)?.addTo(drawn);
  fill(byId("places"), found && placeTable(found));
  fill(byId("sites"), siteTable());
}

/** @param {Found} found */
function drawBands({ magnitudes, present_magnitudes: present, errors_km, latitudes, longitudes }) {
  const [least, most] = [Math.min(...present.flat()), Math.max(...present.flat())];
  const step = most - least > 1.4 ? 0.3 : most - least > 0.7 ? 0.2 : 0.1;
  const best = Math.min(...errors_km.flat());
  const views = {
    magnitude: {
      title: "ML",
      rows: magnitudes,
      bands: rising([1, 2, 3, 4, 5, 6].map((n) => (Math.floor(least / step) + n) * step)),
    },
    error: {
      title: "km",
      rows: errors_km,
      bands: rising(
        [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50].filter((km) => km > best).slice(0, 6),
      ),
    },
    gain: {
      title: "Change in ML",
      rows: magnitudes.map((row, y) => row.map((value, x) => value - present[y][x])),
      bands: opposed([-0.3, -0.15, -0.05, 0.05, 0.15, 0.3]),
    },
  };
  const { title, rows, bands } = views[/** @type {keyof typeof views} */ (layer.value)];
  const corners = [0, latitudes.length - 1].map((n) =>
    L.latLng(latitudes[n], near(longitudes[n], meridian)),
  );
  L.imageOverlay(bandImage(rows, bands), L.latLngBounds(corners), { alt: "" })
    .addTo(drawn)
    .bringToBack();
  const write = (/** @type {number} */ edge) => fixed(edge, 2).replace(/\.?0+$/, "") || "0";
  fill(byId("legend"), make("li", {}, title), ...bandKeys(bands, write));
}

/** @param {Found} found */
function placeTable({ latitudes, longitudes, ...grids }) {
  const mean = (/** @type {number[]} */ values) => values.reduce((a, b) => a + b) / values.length;
  const last = latitudes.length - 1;
  /** @type {(axis: number[], value: number) => number} */
  const index = (axis, value) => (last * (value - axis[0])) / (axis[last] - axis[0]);
  const whole = { name: "The network", outline: sites.map((one) => [one.latitude, one.longitude]) };
  const rows = [whole, ...zones].map(({ name, outline }) => {
    const y = index(latitudes, mean(outline.map(([north]) => north)));
    const x = index(longitudes, mean(outline.map(([, east]) => near(east, longitudes[0]))));
    /** @type {(before: Grid, after: Grid, write: (value: number) => string) => Node} */
    const figure = (before, after, write) => {
      const isInside = Math.min(x, y) >= 0 && Math.max(x, y) <= last;
      const texts = [before, after].map((grid) => (isInside ? write(valueAt(grid, y, x)) : "–"));
      return make("td", { class: "number" }, [...new Set(texts)].join(" → "));
    };
    return make(
      "tr",
      {},
      make("td", {}, name),
      figure(grids.present_magnitudes, grids.magnitudes, (value) => fixed(value, 1)),
      figure(grids.present_errors_km, grids.errors_km, (value) => significant(value, 2)),
    );
  });
  return table(["Place", ">Smallest ML", ">Error (km)"], rows);
}

function siteTable() {
  const real = sites.map(({ code }) => {
    const noise = found?.sites.find((one) => one.code === code)?.noise_mm_s;
    const change = () => {
      if (!off.delete(code)) off.add(code);
      update();
    };
    const tick = make("input", {
      type: "checkbox",
      id: `on-${code}`,
      checked: !off.has(code),
      change,
    });
    const level =
      noise === null ? "Not measured, so left out" : significant(noise && noise * 1000, 2);
    return [make("label", { class: "tick" }, tick, code), level];
  });
  const tried = trials.map((place, n) => {
    const click = () => trials.splice(n, 1) && update();
    return [`Trial ${n + 1}: ${place}`, make("button", { class: "plain quiet", click }, "Remove")];
  });
  const rows = [...tried, ...real].map(([name, level]) =>
    make("tr", {}, make("td", {}, name), make("td", { class: "number" }, level)),
  );
  return table(["Site", ">Noise (µm/s)"], rows);
}

/** @param {import("leaflet").LatLng} place */
const written = ({ lat, lng }) => `${lat.toFixed(4)},${near(lng, 0).toFixed(4)}`;

/**
 * @param {string} place
 * @param {number} n
 */
function trialMarker(place, n) {
  const [north, east] = place.split(",").map(Number);
  if (!Number.isFinite(north + east)) return null;
  const html = make("span", {}, `Trial ${n + 1}`);
  const icon = L.divIcon({ className: "site-mark trial", html, iconSize: [14, 12] });
  const marker = L.marker([north, near(east, meridian)], {
    icon,
    draggable: true,
    keyboard: false,
  });
  return marker.on("dragend", () => {
    trials[n] = written(marker.getLatLng());
    update();
  });
}

layer.value = addressed().get("layer") ?? "";
if (layer.selectedIndex < 0) layer.selectedIndex = 0;
depth.value = addressed().get("depth_km") ?? "";
const places = sites.map((site) => L.latLng(site.latitude, near(site.longitude, meridian)));
if (places.length) map.fitBounds(L.latLngBounds(places).pad(0.5), { maxZoom: 15 });
else map.fitWorld();
map.on("click", ({ latlng }) => trials.push(written(latlng)) && update());
byId("drop").addEventListener("click", () => trials.push(written(map.getCenter())) && update());
for (const control of [layer, depth]) control.addEventListener("change", update);
update();
