/** Attenuation across a network: rays on the map, against distance, and P against S. */

import { chart } from "../charts.js";
import { byId, embedded, fill, make, selectById } from "../dom.js";
import { significant } from "../format.js";
import { createMap, near } from "../map/base.js";
import { siteMarker } from "../map/marks.js";
import { onThemeChange, themed } from "../theme.js";
import { guide, guideName, linkMarks, logAxis, openSide, remember } from "./plotting.js";

/**
 * @typedef {import("./plotting.js").Estimate} Estimate
 * @typedef {object} Ray
 * @property {string} event
 * @property {string} site
 * @property {number} hypocentral_km
 * @property {number} latitude
 * @property {number} longitude
 * @property {Estimate} t_star_s
 * @property {Estimate} q
 * @property {Estimate} path_q
 */
/** @type {{phases: Record<string, {speed_km_s: number, rays: Ray[]}>, sites: import("../map/marks.js").SiteMark[]}} */
const { phases, sites } = embedded("drawn");
// Lower Q is drawn wider as well, so that colour is not the only sign of it.
const CLASSES = [
  { below: 50, name: "Under 50", weight: 4 },
  { below: 100, name: "50 to 100", weight: 3 },
  { below: 200, name: "100 to 200", weight: 2.2 },
  { below: 500, name: "200 to 500", weight: 1.5 },
  { below: Number.POSITIVE_INFINITY, name: "Over 500", weight: 1 },
];
const LINES_OF_Q = [20, 50, 200, 1000];

const meridian = sites[0].longitude;
/** @param {{latitude: number, longitude: number}} one */
const placeOf = (one) => L.latLng(one.latitude, near(one.longitude, meridian));
const places = new Map(sites.map((site) => [site.code, placeOf(site)]));
const map = createMap(byId("map"));
const renderer = L.canvas({ tolerance: 3 });
const layer = L.layerGroup().addTo(map);
/** @param {Ray} ray */
const pathOf = (ray) => `${ray.event}/source/?site=${ray.site}`;
/** @param {Ray} ray */
const nameOf = (ray) => `${ray.site}, event ${ray.event}`;

/** @param {Ray[]} rays */
function drawRays(rays) {
  const which = /** @type {"q" | "path_q"} */ (selectById("term").value);
  layer.clearLayers();
  // Bounds go underneath, and the most fractured ground on top.
  const ordered = rays.toSorted(
    (a, b) => openSide(b[which]) - openSide(a[which]) || b[which][0] - a[which][0],
  );
  for (const ray of ordered) {
    const [[q], isBound] = [ray[which], Boolean(openSide(ray[which]))];
    const n = CLASSES.findIndex(({ below }) => q < below);
    const look = isBound
      ? { color: themed("edge"), weight: 1, dashArray: "3 4" }
      : { color: themed(`q${n}`), weight: CLASSES[n].weight };
    const ends = [placeOf(ray), places.get(ray.site) ?? placeOf(ray)];
    const text = `Q ${isBound ? "≥ " : ""}${significant(q, 2)}: ${nameOf(ray)}`;
    L.polyline(ends, { ...look, opacity: 0.75, renderer })
      .bindTooltip(make("span", {}, text), { sticky: true })
      .on("click", () => location.assign(`../../events/${pathOf(ray)}`))
      .addTo(layer);
  }
}

function drawKey() {
  /** @type {(name: string, line: string) => HTMLElement} */
  const entry = (name, line) =>
    make("li", {}, make("span", { class: "q-line", style: `border-top: ${line}` }), name);
  const known = CLASSES.map(({ name, weight }, n) => entry(name, `${weight}px solid var(--q${n})`));
  fill(byId("q-key"), ...known, entry("Only a lower bound", "1px dashed var(--edge)"));
}

/**
 * @param {Ray[]} rays
 * @param {string} colour
 */
function marks(rays, colour) {
  const symbol = rays.map((ray) => (openSide(ray.q) ? "circle-open" : "circle"));
  return {
    mode: "markers",
    customdata: rays.map(pathOf),
    hovertext: rays.map(nameOf),
    hoverinfo: "text+y",
    marker: { color: themed(colour), size: 6, opacity: 0.75, symbol },
  };
}

/** @param {string} phase */
async function drawDistances(phase) {
  const { rays, speed_km_s: speed } = phases[phase];
  const [x, y] = [rays.map((ray) => ray.hypocentral_km), rays.map((ray) => ray.t_star_s[0])];
  const ends = [1e-4, 1e4];
  const guides = LINES_OF_Q.map((q) =>
    guide(
      ends,
      ends.map((km) => km / speed / q),
    ),
  );
  const room = y.flatMap((value) => [value / 1.5, value * 1.5]);
  const axes = { xaxis: logAxis("Distance (km)", x), yaxis: logAxis(`t* of ${phase} (s)`, room) };
  const annotations = LINES_OF_Q.flatMap((q, n) =>
    speed ? guideName(`Q ${q}`, guides[n], axes) : [],
  );
  const points = { x, y, ...marks(rays, phase.toLowerCase()) };
  await chart(byId("distance"), [...guides, points], { ...axes, annotations });
  linkMarks(byId("distance"));
}

async function drawPairs() {
  const ofP = new Map(phases.P.rays.map((ray) => [pathOf(ray), ray]));
  const rays = phases.S.rays.filter((ray) => ofP.has(pathOf(ray)));
  const paired = rays.map((ray) => ofP.get(pathOf(ray)) ?? ray);
  const [x, y] = [rays, paired].map((some) => some.map((ray) => ray.t_star_s[0]));
  const ends = [1e-9, 10];
  await chart(byId("p-against-s"), [guide(ends, ends), { x, y, ...marks(paired, "accent") }], {
    xaxis: logAxis("t* of S (s)", [...x, ...y]),
    yaxis: logAxis("t* of P (s)", [...x, ...y]),
  });
  linkMarks(byId("p-against-s"));
}

function draw() {
  const phase = selectById("phase").value;
  drawRays(phases[phase].rays);
  drawDistances(phase);
  drawPairs();
}

const sources = Object.values(phases).flatMap(({ rays }) => rays.map(placeOf));
map.fitBounds(L.latLngBounds([...places.values(), ...sources]).pad(0.15));
for (const site of sites) {
  siteMarker(site, meridian)
    .on("click", () => location.assign(site.url))
    .addTo(map);
}
if (!phases.S.rays.length) selectById("phase").value = "P";
remember(["phase", "term"], draw);
drawKey();
draw();
onThemeChange(draw);
