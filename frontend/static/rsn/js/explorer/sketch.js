/** Drawing an area, or a line of section, on the map: by clicks, or by Enter at its centre. */

import { byId } from "../dom.js";
import { MOST_CORNERS } from "./selection.js";

const ASKS = {
  area: "Click three or more corners, then Finish.",
  line: "Click each end of the section.",
};

export class Sketch {
  /**
   * @param {import("leaflet").Map} map
   * @param {import("./scene.js").Change} change
   */
  constructor(map, change) {
    this.map = map;
    this.change = change;
    /** @type {keyof typeof ASKS | null} */
    this.kind = null;
    /** @type {import("leaflet").LatLng[]} */
    this.places = [];
    this.layer = L.layerGroup().addTo(map);
    byId("sketch-finish").addEventListener("click", () => this.#finish());
    byId("sketch-cancel").addEventListener("click", () => this.begin(null));
    map.getContainer().addEventListener("keydown", ({ key, target }) => {
      if (key === "Escape") this.begin(null);
      if (key === "Enter" && this.isOn && target === map.getContainer()) this.add(map.getCenter());
    });
  }

  get isOn() {
    return this.kind !== null;
  }

  /** @param {keyof typeof ASKS | null} kind */
  begin(kind) {
    [this.kind, this.places] = [kind, []];
    byId("stage").classList.toggle("drawable", this.isOn);
    byId("sketching").hidden = !kind;
    byId("sketch-finish").hidden = kind !== "area";
    byId("sketch-ask").textContent = kind ? ASKS[kind] : "";
    this.map.doubleClickZoom[kind ? "disable" : "enable"]();
    if (kind) this.map.getContainer().focus();
    this.#draw();
  }

  /** @param {import("leaflet").LatLng} place */
  add(place) {
    const isAt = (/** @type {import("leaflet").LatLng | undefined} */ other) =>
      other && this.map.project(other).distanceTo(this.map.project(place)) < 8;
    if (this.places.length > 2 && (isAt(this.places[0]) || isAt(this.places.at(-1)))) {
      return this.#finish();
    }
    if (!isAt(this.places.at(-1))) this.places.push(place);
    if (this.places.length === (this.kind === "line" ? 2 : MOST_CORNERS)) this.#finish();
    this.#draw();
  }

  #finish() {
    const corners = this.places.map((one) => one.wrap()).flatMap(({ lat, lng }) => [lat, lng]);
    const [kind, text] = [this.kind, corners.map((one) => one.toFixed(5)).join()];
    this.begin(null);
    this.change(kind === "line" ? { line: text, view: "section" } : { area: text });
  }

  #draw() {
    byId("sketch-finish").toggleAttribute("disabled", this.places.length < 3);
    this.layer.clearLayers();
    L.polygon(this.places, { className: "zone drawn", weight: 2, interactive: false }).addTo(
      this.layer,
    );
    const icon = L.divIcon({ className: "corner", iconSize: [12, 12] });
    for (const place of this.places) {
      L.marker(place, { icon, interactive: false, keyboard: false }).addTo(this.layer);
    }
  }
}
