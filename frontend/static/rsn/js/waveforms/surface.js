/** A canvas that keeps to its size and the screen's density, and redraws once a frame. */

import { onThemeChange, themed } from "../theme.js";

/** The labels' column, in CSS pixels. */
export const GUTTER = innerWidth < 600 ? 72 : 116;

export class Surface {
  #isDue = false;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {import("./viewport.js").Viewport} viewport
   */
  constructor(canvas, viewport) {
    this.canvas = canvas;
    this.viewport = viewport;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.width = canvas.clientWidth;
    this.height = canvas.clientHeight;
    new ResizeObserver(() => {
      [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
      this.redraw();
    }).observe(canvas);
    viewport.addEventListener("change", () => this.redraw());
    onThemeChange(() => this.redraw());
  }

  get pixelsPerSecond() {
    return (this.width - GUTTER) / this.viewport.length;
  }

  /** @param {number} time */
  xOf(time) {
    return GUTTER + (time - this.viewport.start) * this.pixelsPerSecond;
  }

  /** @param {number} x */
  timeAt(x) {
    return this.viewport.start + (x - GUTTER) / this.pixelsPerSecond;
  }

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      if (this.width > GUTTER && this.height > 0) this.#prepareAndDraw();
    });
  }

  #prepareAndDraw() {
    const [width, height] = [this.width, this.height].map((n) => Math.round(n * devicePixelRatio));
    if (this.canvas.width !== width || this.canvas.height !== height) {
      Object.assign(this.canvas, { width, height });
    }
    this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.context.font = `11px ${themed("font")}`;
    this.context.textBaseline = "middle";
    this.draw();
  }

  /** Subclasses draw here, in CSS pixels. */
  draw() {}
}
