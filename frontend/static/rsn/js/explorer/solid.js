/** The events in three dimensions, at true scale and with no perspective, so that sizes compare. */

import { canvasById } from "../dom.js";
import { significant } from "../format.js";
import { bulk, idOf } from "./catalogue.js";
import { Dots } from "./dots.js";
import { groundAt, HEIGHT_NAME, heightTicks } from "./ground.js";
import { drawSite, label, rule } from "./ruling.js";
import { numberIn } from "./selection.js";

/** @typedef {import("./scene.js").Scene} Scene */

/** The bearing that it looks along, its tilt down from level, and the zoom */
const USUAL = [335, 25, 1];
/** @type {Record<string, number[]>} */
const KEYS = {
  ArrowLeft: [-10, 0, 1],
  ArrowRight: [10, 0, 1],
  ArrowUp: [0, -10, 1],
  ArrowDown: [0, 10, 1],
  "+": [0, 0, 1.25],
  "=": [0, 0, 1.25],
  "-": [0, 0, 0.8],
};

export class Solid {
  /**
   * @param {import("./scene.js").Start} start
   * @param {import("./scene.js").Change} change
   */
  constructor(start, change) {
    this.start = start;
    this.eye = USUAL;
    const canvas = canvasById("solid");
    const dots = new Dots(canvas);
    this.dots = dots;
    /** @param {number[]} by */
    const turn = ([across, down, closer]) => {
      this.eye = limited([this.eye[0] + across, this.eye[1] + down, this.eye[2] * closer]);
      change({ eye: this.eye.map((one) => Number(one.toFixed(2))).join() });
    };
    let [last, travel] = [[0, 0], 0];
    canvas.addEventListener("pointerdown", ({ clientX, clientY, pointerId }) => {
      [last, travel] = [[clientX, clientY], 0];
      canvas.setPointerCapture(pointerId);
    });
    canvas.addEventListener("pointermove", (at) => {
      if (!canvas.hasPointerCapture(at.pointerId))
        return dots.hover(canvas, at.offsetX, at.offsetY);
      const [across, down] = [at.clientX - last[0], at.clientY - last[1]];
      [last, travel] = [[at.clientX, at.clientY], travel + Math.hypot(across, down)];
      turn([0.4 * across, 0.4 * down, 1]);
    });
    canvas.addEventListener("click", ({ offsetX, offsetY }) => {
      if (travel > 4) return;
      const row = dots.at(offsetX, offsetY);
      change({ event: dots.last && row >= 0 ? idOf(dots.last.scene.events, row) : "" });
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      turn([0, 0, event.deltaY < 0 ? 1.15 : 1 / 1.15]);
    });
    canvas.addEventListener("keydown", (event) => {
      if (!KEYS[event.key]) return;
      event.preventDefault();
      turn(KEYS[event.key]);
    });
  }

  /** @param {Scene} scene */
  draw(scene) {
    const { events, selected, query } = scene;
    const { dots } = this;
    const pen = dots.clear();
    if (!selected.length) return "";
    const given = (query.get("eye") ?? "").split(",").map(numberIn);
    this.eye = given.length === 3 && given.every(Number.isFinite) ? limited(given) : USUAL;
    const ground = groundAt(events.latitude[selected[0]], events.longitude[selected[0]]);
    const columns = [
      events.longitude.map(ground.east),
      events.latitude.map(ground.north),
      events.depth,
    ];
    const box = columns.map((column) => padded(bulk(column, selected)));
    const [[west, east], [south, north]] = box;
    const sites = this.start.sites.map((site) => ({
      site,
      at: [ground.east(site.longitude), ground.north(site.latitude), -site.elevation_m / 1000],
    }));
    box[2][0] = Math.min(box[2][0], ...sites.map(({ at }) => at[2]));
    const [top, bottom] = box[2];
    const [e0, n0, d0] = box.map(([low, high]) => (low + high) / 2);
    const across = Math.hypot(...box.map(([low, high]) => high - low));
    const size = (this.eye[2] * 0.92 * Math.min(dots.width, 1.35 * dots.height)) / across;
    const [bearing, tilt] = this.eye.map((degrees) => (degrees * Math.PI) / 180);
    const [sin, cos, away] = [Math.sin(bearing), Math.cos(bearing), -Math.sin(tilt)];
    const perKm = [cos, away * sin, -sin, away * cos, 0, Math.cos(tilt)].map((one) => one * size);
    const [ex, ey, nx, ny, , dy] = perKm;
    /** @type {(e: number, n: number) => number} */
    const x = (e, n) => dots.width / 2 + (e - e0) * ex + (n - n0) * nx;
    /** @type {(e: number, n: number, d: number) => number} */
    const y = (e, n, d) => dots.height / 2 + (e - e0) * ey + (n - n0) * ny + (d - d0) * dy;
    const seen = (/** @type {number[]} */ [e, n, d]) => [x(e, n), y(e, n, d)];
    const corners = [
      [west, south],
      [east, south],
      [east, north],
      [west, north],
      [west, south],
    ];
    for (const depth of box[2])
      rule(
        pen,
        corners.map((one) => seen([...one, depth])),
        "edge",
      );
    for (const one of corners)
      rule(
        pen,
        box[2].map((depth) => seen([...one, depth])),
      );
    for (const zone of this.start.zones) {
      for (const height of [zone.top_m, zone.bottom_m].filter((one) => one !== null)) {
        const outline = [...zone.outline, zone.outline[0]];
        const points = outline.map(([n, e]) => [ground.east(e), ground.north(n), -height / 1000]);
        rule(pen, points.map(seen), "quiet");
      }
    }
    const count = dots.draw(scene, {
      x: (row) => x(columns[0][row], columns[1][row]),
      y: (row) => y(columns[0][row], columns[1][row], columns[2][row]),
      perKm,
    });
    for (const { site, at } of sites) drawSite(pen, site, seen(at));
    const sides = { W: [west, n0], E: [east, n0], S: [e0, south], N: [e0, north] };
    for (const [name, [e, n]] of Object.entries(sides)) {
      label(pen, name, seen([e0 + 1.1 * (e - e0), n0 + 1.1 * (n - n0), bottom]), "center", "ink");
    }
    const post = corners.reduce((a, b) => (x(b[0], b[1]) < x(a[0], a[1]) ? b : a));
    for (const { at, text } of heightTicks(top, bottom, Math.abs((bottom - top) * dy) / 22)) {
      const [left, down] = seen([...post, at]);
      label(pen, `${text} –`, [left, down], "right");
    }
    label(pen, HEIGHT_NAME, [12, dots.height - 14], "left");
    const outside = scene.shown.length - count;
    const missing = outside
      ? ` ${outside.toLocaleString("en")} are out of view, or have no depth.`
      : "";
    return `The box is ${significant(east - west, 2)} by ${significant(north - south, 2)} km. Drag, or use the arrow keys, to turn it.${missing}`;
  }
}

/** @param {number[]} eye */
const limited = ([bearing, tilt, zoom]) => [
  ((bearing % 360) + 360) % 360,
  Math.min(Math.max(tilt, -90), 90),
  Math.min(Math.max(zoom, 0.2), 50),
];

/** @param {number[]} range In km */
function padded([low, high]) {
  const spare = 0.08 * (high - low) + 0.1;
  return low <= high ? [low - spare, high + spare] : [0, 1];
}
