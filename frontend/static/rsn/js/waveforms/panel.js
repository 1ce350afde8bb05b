/** Lanes of traces on one canvas. */

import { themed } from "../theme.js";
import { toColumns } from "./columns.js";
import { Raster } from "./raster.js";
import { GUTTER, Surface } from "./surface.js";

/**
 * @typedef {object} Lane
 * @property {string} site
 * @property {string | null} stream
 * @property {import("./bundle.js").Trace[]} traces
 * @property {string} title
 * @property {string} subtitle
 * @property {string[]} remarks What to know of this data, written on it
 * @property {boolean} isFaint Drawn paler, as data that is not yet full-rate is
 * @property {boolean} isChosen
 *
 * @typedef {(panel: Panel, lane: Lane, top: number) => void} Overlay
 */

const LEAST_LANE_PX = 28;
const MOST_LANE_PX = 170;
// With samples further apart than this, a smooth line reads better than columns.
const LINE_FROM_PX = 0.5;
const DOTS_FROM_PX = 7;

export class Panel extends Surface {
  /** @type {Lane[]} */
  lanes = [];
  /** @type {Overlay[]} */
  overlays = [];
  sharesScale = false;
  #raster = new Raster();

  get laneHeight() {
    return Math.min(this.height / Math.max(this.lanes.length, 1), MOST_LANE_PX);
  }

  /** @param {Lane[]} lanes */
  show(lanes) {
    this.lanes = lanes;
    this.canvas.style.minHeight = `${lanes.length * LEAST_LANE_PX}px`;
    this.redraw();
  }

  /** @param {number} y */
  laneAt(y) {
    return this.lanes[Math.floor(y / this.laneHeight)];
  }

  draw() {
    const { viewport, lanes, laneHeight } = this;
    const left = Math.round(GUTTER * devicePixelRatio);
    const count = this.canvas.width - left;
    const columns = lanes.map((one) =>
      toColumns(one.traces, viewport.start, viewport.length, count),
    );
    const shared = Math.max(...columns.map((one) => one.reach));
    const scales = columns.map(({ reach }) => {
      return (0.47 * laneHeight * viewport.gain) / ((this.sharesScale ? shared : reach) || 1);
    });
    this.#raster.begin(this.canvas, themed("surface"));
    for (const [index, lane] of lanes.entries()) {
      const band = this.#raster.band(index * laneHeight, laneHeight);
      if (lane.isChosen) this.#raster.shade(band, themed("tint"));
      if (!lane.traces.length) continue;
      const ink = this.#isSparse(lane) ? null : this.#ink(lane);
      this.#raster.plot(band, left, columns[index], scales[index], ink, themed("edge"));
    }
    this.#raster.end(this.context);
    for (const [index, lane] of lanes.entries()) {
      this.#decorate(lane, index * laneHeight, columns[index].middle, scales[index]);
    }
  }

  /** @param {Lane} lane */
  #ink(lane) {
    return themed(lane.isFaint ? "edge" : "trace");
  }

  /** @param {Lane} lane */
  #isSparse(lane) {
    return (lane.traces[0]?.step ?? 0) * this.pixelsPerSecond > LINE_FROM_PX;
  }

  /**
   * @param {Lane} lane
   * @param {number} top
   * @param {number} middle
   * @param {number} scale
   */
  #decorate(lane, top, middle, scale) {
    const { context, laneHeight } = this;
    this.#label(lane, top);
    context.save();
    context.beginPath();
    context.rect(GUTTER, top, this.width - GUTTER, laneHeight);
    context.clip();
    if (this.#isSparse(lane)) {
      context.strokeStyle = context.fillStyle = this.#ink(lane);
      const yOf = (/** @type {number} */ value) => top + laneHeight / 2 - (value - middle) * scale;
      for (const trace of lane.traces) this.#line(trace, yOf);
    }
    context.fillStyle = themed("quiet");
    context.textAlign = "right";
    const y = lane.traces.length ? top + 8 : top + laneHeight / 2;
    context.fillText(lane.remarks.join(" · "), this.width - 8, y);
    for (const overlay of this.overlays) overlay(this, lane, top);
    context.restore();
  }

  /**
   * @param {import("./bundle.js").Trace} trace
   * @param {(value: number) => number} yOf
   */
  #line({ start, step, samples }, yOf) {
    const { context } = this;
    const first = Math.max(Math.floor((this.viewport.start - start) / step), 0);
    const stop = Math.min(Math.ceil((this.viewport.end - start) / step) + 1, samples.length);
    const hasDots = step * this.pixelsPerSecond > DOTS_FROM_PX;
    context.beginPath();
    for (let index = first; index < stop; index++) {
      const [x, y] = [this.xOf(start + index * step), yOf(samples[index])];
      context.lineTo(x, y);
      if (hasDots) context.fillRect(x - 1.5, y - 1.5, 3, 3);
    }
    context.lineJoin = "bevel";
    context.stroke();
  }

  /**
   * @param {Lane} lane
   * @param {number} top
   */
  #label(lane, top) {
    const { context, laneHeight } = this;
    const y = top + laneHeight / 2;
    const hasRoom = GUTTER > 100;
    context.fillStyle = themed("line");
    context.fillRect(0, Math.round(top + laneHeight) - 1, this.width, 1);
    context.fillRect(GUTTER - 1, top, 1, laneHeight);
    context.fillStyle = themed("quiet");
    context.textAlign = hasRoom ? "right" : "left";
    context.fillText(lane.subtitle, hasRoom ? GUTTER - 7 : 12, hasRoom ? y : y + 6);
    context.save();
    context.font = `600 12px ${themed("font")}`;
    context.fillStyle = themed(lane.isChosen ? "accent" : "ink");
    context.textAlign = "left";
    context.fillText(lane.title, 12, hasRoom ? y : y - 6);
    context.restore();
  }
}
