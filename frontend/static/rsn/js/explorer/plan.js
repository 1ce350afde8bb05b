/** The explorer's map, on which an area or a line of section is drawn. */

import { byId, make } from "../dom.js";
import { createMap, near } from "../map/base.js";
import { siteMarker, zoneMark } from "../map/marks.js";
import { bulk, idOf } from "./catalogue.js";
import { Dots } from "./dots.js";
import { groundAt } from "./ground.js";
import { bandOf } from "./section.js";
import { cornersIn, numberIn } from "./selection.js";
import { Sketch } from "./sketch.js";

/** @typedef {import("./scene.js").Scene} Scene */

const DRAWN = { className: "zone drawn", weight: 2, interactive: false };

export class Plan {
  /**
   * @param {import("./scene.js").Start} start
   * @param {import("./scene.js").Change} change
   */
  constructor(start, change) {
    this.start = start;
    this.element = byId("map");
    const map = createMap(this.element);
    this.map = map;
    this.sketch = new Sketch(map, change);
    this.dots = new Dots(make("canvas"));
    const pane = map.createPane("events");
    Object.assign(pane.style, { zIndex: "450", pointerEvents: "none" });
    pane.append(this.dots.canvas);
    this.outlines = L.layerGroup().addTo(map);
    /** @type {Scene | null} */
    this.scene = null;
    this.meridian = 0;
    /** Of each event, as Web Mercator has it at zoom 0 */
    this.ys = new Float64Array();
    map.on("moveend", () => {
      if (!this.scene) return;
      const { lat, lng } = map.getCenter();
      change({ at: `${lat.toFixed(5)},${lng.toFixed(5)},${map.getZoom()}` });
    });
    map.on("mousemove", ({ containerPoint: { x, y } }) => this.dots.hover(this.element, x, y));
    map.on("click", ({ latlng, containerPoint: { x, y } }) => {
      if (this.sketch.isOn) return this.sketch.add(latlng);
      const row = this.dots.at(x, y);
      change({ event: this.scene && row >= 0 ? idOf(this.scene.events, row) : "" });
    });
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { map, dots } = this;
    const { events } = scene;
    if (!this.scene) this.#open(scene);
    if (events !== this.scene?.events) {
      const stretched = (/** @type {number} */ deg) => Math.atanh(Math.sin((deg * Math.PI) / 180));
      this.ys = events.latitude.map((deg) => 128 * (1 - stretched(deg) / Math.PI));
    }
    this.scene = scene;
    const [size, corner, zoom] = [map.getSize(), map.getPixelBounds().min, 2 ** map.getZoom()];
    if (!corner) return;
    dots.clear(size.x, size.y);
    Object.assign(dots.canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    L.DomUtil.setPosition(dots.canvas, map.containerPointToLayerPoint([0, 0]));
    const [perDegree, { ys, meridian }] = [(256 * zoom) / 360, this];
    const perKm = perDegree / groundAt(map.getCenter().lat, 0).kmEast;
    const count = dots.draw(scene, {
      x: (row) => (near(events.longitude[row], meridian) + 180) * perDegree - corner.x,
      y: (row) => ys[row] * zoom - corner.y,
      perKm: [perKm, 0, 0, -perKm, 0, 0],
    });
    this.#outline(scene);
    const outside = scene.shown.length - count;
    return outside ? `${outside.toLocaleString("en")} outside this view.` : "";
  }

  /** Bring the chosen event into view. */
  reveal() {
    if (!this.scene || this.scene.chosen < 0) return;
    const { events, chosen } = this.scene;
    const place = this.#place([events.latitude[chosen], events.longitude[chosen]]);
    this.map.panInside(place, { padding: [60, 60], animate: false });
  }

  /** @param {number[]} corner */
  #place = ([north, east]) => L.latLng(north, near(east, this.meridian));

  /** @param {Scene} scene */
  #open({ events, selected, query }) {
    const { map } = this;
    const { sites, zones } = this.start;
    this.meridian = sites[0]?.longitude ?? events.longitude[0] ?? 0;
    const easts = events.longitude.map((one) => near(one, this.meridian));
    const [ys, xs] = [events.latitude, easts].map((column) => bulk(column, selected));
    const corners = [
      [ys[0], xs[0]],
      [ys[1], xs[1]],
      ...sites.map((s) => [s.latitude, s.longitude]),
    ];
    const places = corners.filter(([north]) => Number.isFinite(north)).map(this.#place);
    const [lat, lng, zoom] = (query.get("at") ?? "").split(",").map(numberIn);
    map.invalidateSize();
    if (Math.abs(lat) <= 90 && Math.abs(lng) <= 540 && zoom >= 0) map.setView([lat, lng], zoom);
    else if (places.length) map.fitBounds(L.latLngBounds(places).pad(0.15), { maxZoom: 15 });
    else map.fitWorld();
    for (const zone of zones) zoneMark(zone, this.meridian).addTo(map);
    for (const site of sites) {
      const marker = siteMarker(site, this.meridian).addTo(map);
      marker.on("click", ({ latlng }) =>
        this.sketch.isOn ? this.sketch.add(latlng) : location.assign(site.url),
      );
    }
  }

  /** @param {Scene} scene */
  #outline({ query }) {
    const [area, line] = ["area", "line"].map((name) => cornersIn(query.get(name)));
    this.outlines.clearLayers();
    L.polygon(area.map(this.#place), DRAWN).addTo(this.outlines);
    if (line.length !== 2) return;
    L.polyline(line.map(this.#place), DRAWN).addTo(this.outlines);
    L.polygon(bandOf(line, query).map(this.#place), { ...DRAWN, weight: 0 }).addTo(this.outlines);
    for (const [n, end] of line.entries()) {
      const icon = L.divIcon({ className: "line-end", html: "AB"[n], iconSize: [18, 18] });
      L.marker(this.#place(end), { icon, interactive: false, keyboard: false }).addTo(
        this.outlines,
      );
    }
  }
}
