/** The probability of the epicentre, among the sites. */

import { buttonFor } from "../actions.js";
import { byId, canvasById, make } from "../dom.js";
import { createMap, near } from "../map/base.js";
import { siteMarker, zoneMark } from "../map/marks.js";
import { imageOf, isColourBlind, paintRamp } from "../map/probability.js";

// What is shown of the ground around an imported epicentre, which has no probability map
const AROUND_M = 3000;

export class LocationMap {
  #map = createMap(byId("map"));
  #layer = L.layerGroup().addTo(this.#map);
  /** @type {import("leaflet").LatLngBounds | null} */
  #cloud = null;

  /**
   * @param {import("../map/marks.js").SiteMark[]} sites
   * @param {import("../map/marks.js").ZoneMark[]} zones
   * @param {(site: string) => void} choose
   */
  constructor(sites, zones, choose) {
    // Under the contours, and over the tiles.
    this.#map.createPane("cloud").style.zIndex = "350";
    this.meridian = sites[0]?.longitude ?? 0;
    const markers = sites.map((site) =>
      siteMarker({ ...site, is_live: true }, this.meridian).on("click", () => choose(site.code)),
    );
    this.sites = L.featureGroup(markers).getBounds();
    if (!sites.length) this.#map.fitWorld();
    else this.#map.fitBounds(this.sites.pad(0.1), { maxZoom: 15, paddingTopLeft: [0, 36] });
    for (const zone of zones) zoneMark(zone, this.meridian).addTo(this.#map);
    for (const marker of markers) marker.addTo(this.#map);
  }

  /** @param {import("./types.js").Solution} solution */
  show({ origin, pictures }) {
    paintRamp(canvasById("ramp"));
    buttonFor("ramp")?.setAttribute("aria-pressed", String(isColourBlind()));
    this.#layer.clearLayers();
    if (!origin) return;
    const shift = near(origin.longitude, this.meridian) - origin.longitude;
    const at = L.latLng(origin.latitude, origin.longitude + shift);
    const { x, y } = pictures?.map ?? {};
    const cloud =
      x && y ? L.latLngBounds([y[0], x[0] + shift], [y[1], x[1] + shift]) : at.toBounds(AROUND_M);
    // The view stays put while it can, so that a change is seen as the cloud moving.
    if (!this.#cloud || !this.#map.getBounds().contains(cloud.getCenter())) this.#look(cloud);
    this.#cloud = cloud;
    if (pictures) {
      const alt = "The probability of the epicentre";
      L.imageOverlay(imageOf(pictures.map), cloud, { alt, pane: "cloud" }).addTo(this.#layer);
      this.#outline(pictures.map.contour_68, shift, undefined);
      this.#outline(pictures.map.contour_95, shift, "3 4");
    }
    const icon = L.divIcon({
      className: "epicentre",
      html: make("span", {}, "+"),
      iconSize: [20, 20],
    });
    L.marker(at, { icon, interactive: false, keyboard: false }).addTo(this.#layer);
  }

  /** Have the next solution shown close up, as that of another event is. */
  lookAgain() {
    this.#cloud = null;
  }

  /** Swap between the cloud close up, and all the sites. */
  toggleZoom() {
    if (!this.#cloud || !this.sites.isValid()) return;
    const all = L.latLngBounds(this.sites.getSouthWest(), this.sites.getNorthEast());
    if (this.#map.getBounds().contains(all)) this.#look(this.#cloud);
    else this.#map.fitBounds(all.extend(this.#cloud).pad(0.15), { animate: false });
  }

  /**
   * @param {[number, number][][]} lines
   * @param {number} shift
   * @param {string | undefined} dashArray
   */
  #outline(lines, shift, dashArray) {
    const points = lines.map((line) => line.map(([x, y]) => L.latLng(y, x + shift)));
    const style = { className: "contour", weight: 1, interactive: false, dashArray };
    L.polyline(points, style).addTo(this.#layer);
  }

  /** @param {import("leaflet").LatLngBounds} cloud */
  #look(cloud) {
    this.#map.fitBounds(cloud.pad(0.3), { animate: false });
  }
}
