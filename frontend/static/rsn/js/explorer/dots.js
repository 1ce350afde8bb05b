/** Events on a canvas. The largest are drawn one by one, and the rest straight into pixels. */

import { make } from "../dom.js";
import { themed } from "../theme.js";
import { likelyType, sizeText, whenText } from "./catalogue.js";

/**
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {object} View
 * @property {(row: number) => number} x In pixels, or NaN to leave it out
 * @property {(row: number) => number} y
 * @property {number[]} [perKm] Pixels across and down, for a km east, then north, then down
 * @property {number} [scale] Of the radii
 */

const MOST_SHAPES = 1500;
const REACH = 9;

export class Dots {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.spare = make("canvas");
    this.width = 0;
    this.height = 0;
    /** @type {{scene: Scene, view: View} | null} */
    this.last = null;
  }

  /** Start a picture. */
  clear(width = this.canvas.clientWidth, height = this.canvas.clientHeight) {
    [this.width, this.height, this.last] = [width, height, null];
    this.canvas.width = Math.round(width * devicePixelRatio);
    this.canvas.height = Math.round(height * devicePixelRatio);
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.font = `11px ${themed("font")}`;
    return this.pen;
  }

  /**
   * @param {Scene} scene
   * @param {View} view
   * @returns {number} How many are in view
   */
  draw(scene, view) {
    this.last = { scene, view };
    const { rows, places } = this.#inView(scene.drawn, view);
    const largest = rows.subarray(Math.max(rows.length - MOST_SHAPES, 0));
    if (largest.length < rows.length)
      this.#stamp(scene, view, rows.subarray(0, -MOST_SHAPES), places);
    if (scene.query.has("errors")) for (const row of largest) this.#error(scene, view, row);
    for (const row of largest) this.#shape(scene, view, row);
    if (scene.shown.includes(scene.chosen)) this.#ring(scene, view, scene.chosen);
    return rows.length;
  }

  /**
   * The row under a point, or −1. A large event wins over the specks on and around it.
   * @param {number} x
   * @param {number} y
   */
  at(x, y) {
    if (!this.last) return -1;
    const { scene, view } = this.last;
    let [found, least] = [-1, REACH];
    for (const row of scene.drawn) {
      const across = Math.abs(view.x(row) - x);
      if (!(across < 40)) continue;
      const radius = radiusOf(scene, view, row);
      const apart = Math.hypot(across, view.y(row) - y) - radius;
      if (apart <= least) [found, least] = [row, apart];
    }
    return found;
  }

  /**
   * Name what the pointer is on.
   * @param {HTMLElement} surface
   * @param {number} x
   * @param {number} y
   */
  hover(surface, x, y) {
    const [row, events] = [this.at(x, y), this.last?.scene.events];
    surface.classList.toggle("on-event", row >= 0);
    surface.title = events && row >= 0 ? `${sizeText(events, row)}, ${whenText(events, row)}` : "";
  }

  /**
   * Those rows, and the pixel of each: across, then down. Here and in `#stamp` the loops make no
   * arrays, since on opening they run before the browser has optimised them.
   * @param {Uint32Array} all
   * @param {View} view
   */
  #inView(all, view) {
    const [rows, places] = [new Uint32Array(all.length), new Int32Array(2 * all.length)];
    let count = 0;
    for (let n = 0; n < all.length; n++) {
      const x = view.x(all[n]);
      const y = view.y(all[n]);
      if (!(x >= 0 && x <= this.width && y >= 0 && y <= this.height)) continue;
      places[2 * count] = x + 0.5;
      places[2 * count + 1] = y + 0.5;
      rows[count++] = all[n];
    }
    return { rows: rows.subarray(0, count), places };
  }

  /**
   * @param {Scene} scene
   * @param {View} view
   * @param {Uint32Array} rows
   * @param {Int32Array} places
   */
  #stamp(scene, view, rows, places) {
    const [width, height] = [Math.ceil(this.width), Math.ceil(this.height)];
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const colours = scene.look.palette.map(([r, g, b]) => r | (g << 8) | (b << 16) | (190 << 24));
    const kinds = scene.events.kinds.map((kind) => ({
      isSquare: likelyType(kind) === "blast",
      isHollow: kind.state !== "confirmed",
    }));
    for (let n = 0; n < rows.length; n++) {
      const x = places[2 * n];
      const y = places[2 * n + 1];
      const radius = radiusOf(scene, view, rows[n]);
      const colour = colours[scene.look.colour(rows[n])];
      const { isSquare, isHollow } = kinds[scene.events.kind[rows[n]]];
      const reach = Math.floor(radius);
      const hole = isHollow && radius > 1.5 ? (radius - 1.2) ** 2 : -1;
      for (let j = Math.max(-reach, -y); j <= reach && y + j < height; j++) {
        for (let i = Math.max(-reach, -x); i <= reach && x + i < width; i++) {
          const out = isSquare ? Math.max(i * i, j * j) : i * i + j * j;
          if (out > hole && out <= radius * radius) pixels[(y + j) * width + x + i] = colour;
        }
      }
    }
    Object.assign(this.spare, { width, height }).getContext("2d")?.putImageData(image, 0, 0);
    this.pen.drawImage(this.spare, 0, 0);
  }

  /**
   * @param {Scene} scene
   * @param {View} view
   * @param {number} row
   */
  #shape(scene, view, row) {
    const { pen } = this;
    const [x, y, r] = [view.x(row), view.y(row), radiusOf(scene, view, row)];
    const kind = scene.events.kinds[scene.events.kind[row]];
    const colour = scene.look.palette[scene.look.colour(row)].join(" ");
    pen.beginPath();
    if (Number.isNaN(scene.events.magnitude[row])) {
      for (const [i, j] of [
        [0, -r],
        [r, 0],
        [0, r],
        [-r, 0],
        [0, -r],
      ])
        pen.lineTo(x + i, y + j);
    } else if (likelyType(kind) === "blast")
      pen.rect(x - 0.88 * r, y - 0.88 * r, 1.76 * r, 1.76 * r);
    else pen.arc(x, y, r, 0, 2 * Math.PI);
    const isConfirmed = kind.state === "confirmed";
    pen.fillStyle = `rgb(${colour} / ${isConfirmed ? 0.72 : 0.06})`;
    pen.strokeStyle = isConfirmed ? themed("surface") : `rgb(${colour})`;
    pen.lineWidth = isConfirmed ? 0.7 : 1.4;
    pen.fill();
    pen.stroke();
  }

  /**
   * The epicentre's ellipse as this view sees it, and a bar for the depth.
   * @param {Scene} scene
   * @param {View} view
   * @param {number} row
   */
  #error({ events, look }, view, row) {
    if (!view.perKm) return;
    const { pen } = this;
    const [x, y, down] = [view.x(row), view.y(row), events.depthError[row]];
    const [ex, ey, nx, ny, dx, dy] = view.perKm;
    const major = events.major[row];
    // An imported event may state one radius alone.
    const isRound = Number.isNaN(events.minor[row] + events.azimuth[row]);
    const [minor, turn] = isRound
      ? [major, 0]
      : [events.minor[row], (events.azimuth[row] * Math.PI) / 180];
    pen.beginPath();
    for (let step = 0; step <= 24; step++) {
      const along = major * Math.cos((step * Math.PI) / 12);
      const across = minor * Math.sin((step * Math.PI) / 12);
      const east = along * Math.sin(turn) + across * Math.cos(turn);
      const north = along * Math.cos(turn) - across * Math.sin(turn);
      pen.lineTo(x + east * ex + north * nx, y + east * ey + north * ny);
    }
    pen.moveTo(x - down * dx, y - down * dy);
    pen.lineTo(x + down * dx, y + down * dy);
    pen.strokeStyle = `rgb(${look.palette[look.colour(row)].join(" ")} / 0.75)`;
    pen.lineWidth = 1;
    pen.stroke();
  }

  /**
   * @param {Scene} scene
   * @param {View} view
   * @param {number} row
   */
  #ring(scene, view, row) {
    const { pen } = this;
    this.#error(scene, view, row);
    this.#shape(scene, view, row);
    pen.beginPath();
    pen.arc(view.x(row), view.y(row), radiusOf(scene, view, row) + 5, 0, 2 * Math.PI);
    for (const [colour, width] of /** @type {const} */ ([
      ["surface", 5],
      ["ink", 2],
    ])) {
      [pen.strokeStyle, pen.lineWidth] = [themed(colour), width];
      pen.stroke();
    }
  }
}

/**
 * @param {Scene} scene
 * @param {View} view
 * @param {number} row
 */
const radiusOf = ({ events, look }, { scale = 1 }, row) =>
  scale * look.radius(events.magnitude[row]);
