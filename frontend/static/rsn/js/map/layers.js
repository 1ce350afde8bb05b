/** Base maps and plans, and the control that switches them. The browser keeps the choice. */

import { embedded, make } from "../dom.js";
import { planLayer } from "./plans.js";

/**
 * As frontend/base_maps.py gives them
 * @typedef {{name: string, url: string, credit: string}} Base
 * @typedef {{name: string, url: string, is_shown: boolean}} Plan
 */

const KEPT = "rsn-map";
const NO_BASE = "No base map";

/**
 * Leaflet takes names and credits as markup.
 * @param {string} text
 */
const asText = (text) => make("span", {}, text).outerHTML;

/** @param {import("leaflet").Map} map */
export function addLayers(map) {
  /** @type {{bases: Base[], plans: Plan[]}} */
  const { bases, plans } = embedded("tiles");
  const control = L.control.layers({}, {}, { position: "topleft" });
  addBases(map, control, bases);
  // Over the tiles, and under all that RSN has measured
  map.createPane("plans").style.zIndex = "300";
  const renderer = L.canvas({ pane: "plans", tolerance: 3 });
  for (const [number, plan] of plans.entries()) {
    const layer = planLayer(map, plan, number, renderer);
    control.addOverlay(layer, asText(plan.name));
    if (kept()[plan.url] ?? plan.is_shown) map.whenReady(() => layer.addTo(map));
    map.on("overlayadd overlayremove", (event) => {
      const isOwn = /** @type {import("leaflet").LayersControlEvent} */ (event).layer === layer;
      if (isOwn) keep(plan.url, map.hasLayer(layer));
    });
  }
  // Only now, or the control would report the layers that a map opens with as the user's choice.
  if (bases.length || plans.length) map.whenReady(() => control.addTo(map));
}

/**
 * @param {import("leaflet").Map} map
 * @param {import("leaflet").Control.Layers} control
 * @param {Base[]} bases
 */
function addBases(map, control, bases) {
  if (!bases.length) return;
  // Photographs have a pane of their own, which the dark theme does not invert.
  map.createPane("photographs").style.zIndex = "200";
  /** @type {Map<string, import("leaflet").Layer>} */
  const layers = new Map();
  for (const { name, url, credit } of bases) {
    const pane = name === "Satellite" ? "photographs" : "tilePane";
    const zooms = { maxNativeZoom: 18, maxZoom: map.options.maxZoom };
    const attribution = asText(credit);
    // OpenStreetMap refuses a request with no referrer, which is what the pages' policy gives.
    layers.set(name, L.tileLayer(url, { attribution, pane, referrerPolicy: "origin", ...zooms }));
  }
  layers.set(NO_BASE, L.layerGroup());
  for (const [name, layer] of layers) control.addBaseLayer(layer, name);
  (layers.get(kept().base) ?? layers.get(bases[0].name))?.addTo(map);
  map.on("baselayerchange", ({ name }) => keep("base", name));
}

/** @returns {Record<string, any>} */
function kept() {
  try {
    return JSON.parse(localStorage.getItem(KEPT) ?? "{}") ?? {};
  } catch {
    return {};
  }
}

/**
 * @param {string} name
 * @param {string | boolean} choice
 */
function keep(name, choice) {
  try {
    localStorage.setItem(KEPT, JSON.stringify({ ...kept(), [name]: choice }));
  } catch {
    // Where storage is refused, the choice lasts as long as the page.
  }
}
