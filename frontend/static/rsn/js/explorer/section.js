/** The events near a line on the map, seen from the side, at true scale. */

import { canvasById } from "../dom.js";
import { near } from "../map/base.js";
import { bulk, idOf } from "./catalogue.js";
import { Dots } from "./dots.js";
import { groundAt, HEIGHT_NAME, heightTicks } from "./ground.js";
import { drawSite, label, numberTicks, rule } from "./ruling.js";
import { cornersIn, numberIn } from "./selection.js";

/** @typedef {import("./scene.js").Scene} Scene */

const MARGIN = { left: 58, right: 24, top: 34, bottom: 42 };
const USUAL_KM = 0.5;

/**
 * How far to each side of the line an event may be.
 * @param {URLSearchParams} query
 */
export function reachOf(query) {
  const given = numberIn(query.get("within_km"));
  return given > 0 ? given : USUAL_KM;
}

/** @param {number[][]} ends */
function frameOf([a, b]) {
  const ground = groundAt((a[0] + b[0]) / 2, a[1]);
  const [east, north] = [ground.east(b[1]), ground.north(b[0]) - ground.north(a[0])];
  const length = Math.hypot(east, north) || 1e-3;
  const [e, n, first] = [east / length, north / length, ground.north(a[0])];
  /** @type {(latitude: number, longitude: number) => number} */
  const along = (y, x) => ground.east(x) * e + (ground.north(y) - first) * n;
  /** @type {typeof along} */
  const aside = (y, x) => ground.east(x) * n - (ground.north(y) - first) * e;
  return { ground, length, e, n, along, aside };
}

/**
 * The corners of what the section takes in.
 * @param {number[][]} ends
 * @param {URLSearchParams} query
 */
export function bandOf(ends, query) {
  const [{ ground, e, n }, km] = [frameOf(ends), reachOf(query)];
  const [up, across] = [(km * e) / ground.kmNorth, (-km * n) / ground.kmEast];
  const side = (/** @type {number} */ sign) =>
    ends.map(([y, x]) => [y + sign * up, x + sign * across]);
  return [...side(1), ...side(-1).reverse()];
}

export class Section {
  /**
   * @param {import("./scene.js").Start} start
   * @param {import("./scene.js").Change} change
   */
  constructor(start, change) {
    this.sites = start.sites;
    const canvas = canvasById("section");
    const dots = new Dots(canvas);
    this.dots = dots;
    canvas.addEventListener("mousemove", (at) => dots.hover(canvas, at.offsetX, at.offsetY));
    canvas.addEventListener("click", ({ offsetX, offsetY }) => {
      const row = dots.at(offsetX, offsetY);
      change({ event: dots.last && row >= 0 ? idOf(dots.last.scene.events, row) : "" });
    });
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { events, selected, query } = scene;
    const { dots } = this;
    const pen = dots.clear();
    const drawn = cornersIn(query.get("line"));
    const isDrawn = drawn.length === 2 && String(drawn[0]) !== String(drawn[1]);
    if (!selected.length && !isDrawn) return "";
    const { length, e, n, along, aside } = frameOf(isDrawn ? drawn : westToEast(scene));
    const reach = isDrawn ? reachOf(query) : Infinity;
    /** @type {typeof along} */
    const place = (y, x) => {
      const km = along(y, x);
      return km >= 0 && km <= length && Math.abs(aside(y, x)) <= reach ? km : NaN;
    };
    const kms = events.latitude.map((y, row) => place(y, events.longitude[row]));
    const sites = this.sites.filter((site) => place(site.latitude, site.longitude) >= 0);
    const [shallow, deep] = bulk(
      events.depth,
      selected.filter((row) => kms[row] >= 0),
    );
    const depths = [shallow, deep, ...sites.map((site) => -site.elevation_m / 1000)].filter(
      Number.isFinite,
    );
    const [top, bottom] = depths.length ? [Math.min(...depths), Math.max(...depths)] : [0, 1];
    const wide = dots.width - MARGIN.left - MARGIN.right;
    const tall = dots.height - MARGIN.top - MARGIN.bottom;
    const perKm = Math.min(wide / length, tall / (1.2 * (bottom - top) + 0.05));
    const left = MARGIN.left + (wide - length * perKm) / 2;
    const highest = top - 0.1 * (bottom - top) - 0.025;
    const [right, floor] = [left + length * perKm, MARGIN.top + tall];
    const x = (/** @type {number} */ km) => left + km * perKm;
    const y = (/** @type {number} */ km) => MARGIN.top + (km - highest) * perKm;
    for (const { at, text } of heightTicks(highest, highest + tall / perKm, tall / 45)) {
      rule(pen, [
        [left, y(at)],
        [right, y(at)],
      ]);
      label(pen, text, [left - 7, y(at)], "right");
    }
    for (const { at, text } of numberTicks(0, length, (right - left) / 60)) {
      rule(pen, [
        [x(at), MARGIN.top],
        [x(at), floor],
      ]);
      label(pen, text, [x(at), floor + 11]);
    }
    rule(
      pen,
      [
        [left, MARGIN.top],
        [left, floor],
        [right, floor],
        [right, MARGIN.top],
      ],
      "edge",
    );
    const ends = isDrawn ? "A to B" : "West to east";
    label(pen, `${ends} (km), at true scale`, [(left + right) / 2, floor + 29]);
    pen.save();
    pen.rotate(-Math.PI / 2);
    label(pen, HEIGHT_NAME, [-MARGIN.top - tall / 2, left - 48]);
    pen.restore();
    const count = dots.draw(scene, {
      x: (row) => x(kms[row]),
      y: (row) => (y(events.depth[row]) <= floor ? y(events.depth[row]) : NaN),
      perKm: [e * perKm, 0, n * perKm, 0, 0, perKm],
    });
    for (const site of sites) {
      drawSite(pen, site, [x(along(site.latitude, site.longitude)), y(-site.elevation_m / 1000)]);
    }
    const share = `${count.toLocaleString("en")} of ${scene.shown.length.toLocaleString("en")}`;
    const depthless = scene.shown.filter((row) => Number.isNaN(events.depth[row])).length;
    const missing = depthless ? ` With no depth: ${depthless.toLocaleString("en")}.` : "";
    return `${share} are in this section.${missing}${isDrawn ? "" : " Draw a line for a slice of your own."}`;
  }
}

/** @param {Scene} scene */
function westToEast({ events, selected }) {
  const easts = events.longitude.map((one) => near(one, events.longitude[selected[0]]));
  const [[south, north], [west, east]] = [events.latitude, easts].map((one) => bulk(one, selected));
  const [middle, spare] = [(south + north) / 2, 0.08 * (east - west) + 0.002];
  return [west - spare, east + spare].map((longitude) => [middle, longitude]);
}
