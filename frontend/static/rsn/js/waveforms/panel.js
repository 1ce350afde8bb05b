/** Lanes of traces on one canvas. */

import { significant } from "../format.js";
import { themed } from "../theme.js";
import { levelsOf, toColumns } from "./columns.js";
import { Raster } from "./raster.js";
import { GUTTER, Surface } from "./surface.js";

/**
 * @typedef {object} Lane
 * @property {string} site
 * @property {string} title
 * @property {string} subtitle
 * @property {import("./bundle.js").Component | undefined} component
 * @property {number} shift A time of its own, less this, is where the viewport has it
 * @property {string[]} remarks What to know of this data, written on it
 * @property {boolean} isChosen
 * @property {(panel: Panel, lane: Lane, top: number) => void} [paint] Draws it instead of a trace
 *
 * @typedef {(panel: Panel, lane: Lane, top: number) => void} Overlay
 *   Draws over a lane, at `panel.xOf` the lane's own times
 *
 * @typedef {import("./bundle.js").Trace} Trace
 * @typedef {{traces: Trace[], ink: string, columns: import("./columns.js").Columns}} Layer
 * @typedef {{lane: Lane, top: number, layers: Layer[], middle: number, reach: number}} Row
 */

const LEAST_LANE_PX = 26;
const MOST_LANE_PX = 170;
const FILL = 0.47;
// With samples further apart than this, a smooth line reads better than columns.
const LINE_FROM_PX = 0.5;
const DOTS_FROM_PX = 7;
const UNITS = { counts: "counts", velocity: "mm/s", displacement: "mm" };

export class Panel extends Surface {
  /** @type {Lane[]} */
  lanes = [];
  /** @type {Overlay[]} */
  overlays = [];
  sharesScale = false;
  /** The times outside which nothing was asked for, so that a blank there is no gap. */
  known = [-Infinity, Infinity];
  /** @type {((reaches: number[]) => number) | null} Chooses the shared scale, if not the largest */
  chooseReach = null;
  #raster = new Raster();

  get laneHeight() {
    return Math.min(this.height / Math.max(this.lanes.length, 1), MOST_LANE_PX);
  }

  /** @param {Lane[]} lanes */
  show(lanes) {
    this.lanes = lanes;
    this.canvas.style.minHeight = `${lanes.length * LEAST_LANE_PX}px`;
    const told = lanes.map(({ title, subtitle, remarks }) =>
      [title, subtitle, ...remarks].join(" "),
    );
    this.canvas.textContent = told.join("; ");
    this.redraw();
  }

  draw() {
    const left = Math.round(GUTTER * devicePixelRatio);
    const rows = this.lanes.map((lane, index) => this.#row(lane, index, this.canvas.width - left));
    if (this.sharesScale) this.#share(rows);
    this.#raster.begin(this.canvas, themed("surface"));
    for (const row of rows) this.#plot(row, left);
    this.#raster.end(this.context);
    for (const row of rows) this.#decorate(row);
  }

  /**
   * @param {Lane} lane
   * @param {number} index
   * @param {number} count Of columns
   * @returns {Row}
   */
  #row(lane, index, count) {
    const { start, length } = this.viewport;
    const layers = [true, false].flatMap((isPale) => {
      const traces = lane.component?.traces.filter((trace) => trace.is_decimated === isPale) ?? [];
      if (lane.paint || !traces.length) return [];
      const columns = toColumns(traces, start + lane.shift, length, count);
      return [{ traces, columns, ink: themed(isPale ? "edge" : "trace") }];
    });
    return {
      lane,
      top: index * this.laneHeight,
      layers,
      ...levelsOf(layers.map((one) => one.columns)),
    };
  }

  /** @param {Row[]} rows Those in one unit get one scale */
  #share(rows) {
    for (const unit of Object.keys(UNITS)) {
      const alike = rows.filter(({ lane }) => lane.component?.unit === unit);
      const reaches = alike.map((row) => row.reach);
      const shared = this.chooseReach?.(reaches) ?? Math.max(...reaches);
      for (const row of alike) row.reach = shared;
    }
  }

  /** @param {Row} row How far down the canvas, in CSS pixels, a value is: base − scale × value */
  #placing({ top, middle, reach }) {
    const scale = (FILL * this.laneHeight * this.viewport.gain) / (reach || 1);
    return { scale, base: top + this.laneHeight * (0.5 + this.viewport.drop) + middle * scale };
  }

  /**
   * @param {Row} row
   * @param {number} left
   */
  #plot(row, left) {
    const { lane, layers } = row;
    const band = this.#raster.band(row.top, this.laneHeight);
    if (lane.isChosen) this.#raster.shade(band, themed("tint"));
    if (lane.paint) return;
    const known = this.known.map((time) => this.xOf(time - lane.shift) * devicePixelRatio);
    const all = layers.map((layer) => layer.columns);
    this.#raster.hatch(band, left, all, known, themed("edge"));
    for (const layer of layers) {
      if (!this.#isSparse(layer))
        this.#raster.plot(band, left, layer.columns, this.#placing(row), layer.ink);
    }
  }

  /** @param {Layer} layer */
  #isSparse({ traces: [trace] }) {
    return !trace.is_envelope && trace.step * this.pixelsPerSecond > LINE_FROM_PX;
  }

  /** @param {Row} row */
  #decorate(row) {
    const { context, laneHeight } = this;
    const { lane, top } = row;
    this.#label(lane, top);
    context.save();
    context.beginPath();
    context.rect(GUTTER, top, this.width - GUTTER, laneHeight);
    context.clip();
    lane.paint?.(this, lane, top);
    context.save();
    context.translate(-lane.shift * this.pixelsPerSecond, 0);
    for (const layer of row.layers) if (this.#isSparse(layer)) this.#line(row, layer);
    context.fillStyle = themed("bad");
    for (const [from, to] of lane.component?.clipped ?? []) {
      const width = Math.max(this.xOf(to) - this.xOf(from), 2);
      for (const y of [top, top + laneHeight - 4]) context.fillRect(this.xOf(from), y, width, 3);
    }
    for (const overlay of this.overlays) overlay(this, lane, top);
    context.restore();
    this.#remark(row);
    context.restore();
  }

  /**
   * @param {Row} row
   * @param {Layer} layer
   */
  #line(row, { traces, ink }) {
    const { context, viewport } = this;
    const { base, scale } = this.#placing(row);
    context.strokeStyle = context.fillStyle = ink;
    context.lineJoin = "bevel";
    for (const { start, step, samples } of traces) {
      const from = (viewport.start + row.lane.shift - start) / step;
      const stop = Math.min(Math.ceil(from + viewport.length / step) + 1, samples.length);
      const hasDots = step * this.pixelsPerSecond > DOTS_FROM_PX;
      context.beginPath();
      for (let index = Math.max(Math.floor(from), 0); index < stop; index++) {
        const [x, y] = [this.xOf(start + index * step), base - scale * samples[index]];
        context.lineTo(x, y);
        if (hasDots) context.fillRect(x - 1.5, y - 1.5, 3, 3);
      }
      context.stroke();
    }
  }

  /** @param {Row} row */
  #remark({ lane, top, layers, reach }) {
    const { context } = this;
    const unit = UNITS[lane.component?.unit ?? "counts"];
    const hasRoom = layers.length && reach && this.laneHeight > 60;
    const size = hasRoom ? [`±${significant(reach / this.viewport.gain, 2)} ${unit}`] : [];
    const text = [...lane.remarks, ...size].join(" · ");
    if (!text) return;
    const width = context.measureText(text).width + 10;
    context.fillStyle = `${themed(lane.isChosen ? "tint" : "surface")}d8`;
    context.fillRect(this.width - width, top, width, 13);
    context.fillStyle = themed("quiet");
    context.textAlign = "right";
    context.fillText(text, this.width - 5, top + 7);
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
    context.fillStyle = themed(lane.isChosen ? "accent" : "ink");
    context.textAlign = "left";
    context.fillText(lane.title, 12, hasRoom || !lane.subtitle ? y : y - 6);
  }
}
