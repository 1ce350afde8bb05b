/** A lane that shows a trace's spectrum through time. */

import { themed } from "../theme.js";
import { GUTTER } from "./surface.js";

const COLUMN_PX = 3;
const RANGE_DB = 60;
const sheet = document.createElement("canvas");

/**
 * @param {import("./bundle.js").Trace[]} traces
 * @returns {NonNullable<import("./panel.js").Lane["paint"]>}
 */
export function spectrogramOf(traces) {
  return (panel, lane, top) => {
    const { context, viewport, laneHeight } = panel;
    const { step } = traces[0];
    // Long enough to resolve frequency, and short enough to keep the time on show sharp.
    const size = 2 ** Math.min(Math.max(Math.round(Math.log2(viewport.length / 25 / step)), 5), 9);
    const count = Math.ceil((panel.width - GUTTER) / COLUMN_PX);
    const columns = Array.from({ length: count }, (_, column) => {
      const time = panel.timeAt(GUTTER + (column + 0.5) * COLUMN_PX) + lane.shift;
      return decibelsAt(traces, time, size);
    });
    paintSheet(columns, size / 2);
    context.drawImage(sheet, GUTTER, top, count * COLUMN_PX, laneHeight);
    context.fillStyle = themed("ink");
    context.textAlign = "left";
    for (const share of [0.25, 0.5, 0.75]) {
      const hertz = Number((share / step / 2).toPrecision(3));
      context.fillText(`– ${hertz} Hz`, GUTTER, top + (1 - share) * laneHeight);
    }
  };
}

/**
 * @param {(Float64Array | null)[]} columns
 * @param {number} rows
 */
function paintSheet(columns, rows) {
  const loudest = Math.max(...columns.map((column) => (column ? Math.max(...column) : -Infinity)));
  const [faint, strong] = ["accent", "s"].map((name) =>
    [1, 3, 5].map((at) => Number.parseInt(themed(name).slice(at, at + 2), 16)),
  );
  const image = new ImageData(columns.length, rows);
  for (const [x, column] of columns.entries()) {
    for (let row = 0; column && row < rows; row++) {
      const level = Math.max(1 + (column[row] - loudest) / RANGE_DB, 0);
      const at = 4 * ((rows - 1 - row) * columns.length + x);
      for (let n = 0; n < 3; n++)
        image.data[at + n] = faint[n] + (strong[n] - faint[n]) * level ** 4;
      image.data[at + 3] = 255 * level ** 1.5;
    }
  }
  Object.assign(sheet, { width: columns.length, height: rows });
  sheet.getContext("2d")?.putImageData(image, 0, 0);
}

/**
 * The power spectrum of a Hann window about this time, or null where data does not fill it.
 * @param {import("./bundle.js").Trace[]} traces
 * @param {number} time
 * @param {number} size A power of two
 */
export function decibelsAt(traces, time, size) {
  for (const { start, step, samples } of traces) {
    const first = Math.round((time - start) / step - size / 2);
    if (first < 0 || first + size > samples.length) continue;
    const real = new Float64Array(samples.subarray(first, first + size));
    const imaginary = new Float64Array(size);
    const mean = real.reduce((sum, value) => sum + value) / size;
    for (let n = 0; n < size; n++) real[n] = (real[n] - mean) * Math.sin((Math.PI * n) / size) ** 2;
    transform(real, imaginary);
    return real
      .slice(0, size / 2)
      .map((x, n) => 10 * Math.log10(x * x + imaginary[n] ** 2 + 1e-60));
  }
  return null;
}

/**
 * The radix-2 fast Fourier transform, in place.
 * @param {Float64Array} real
 * @param {Float64Array} imaginary All zero
 */
function transform(real, imaginary) {
  const size = real.length;
  for (let n = 1, mirror = 0; n < size; n++) {
    let bit = size >> 1;
    for (; mirror & bit; bit >>= 1) mirror ^= bit;
    mirror ^= bit;
    if (n < mirror) [real[n], real[mirror]] = [real[mirror], real[n]];
  }
  for (let half = 1; half < size; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let a = k, b = k + half; a < size; a += 2 * half, b += 2 * half) {
        const x = real[b] * cos - imaginary[b] * sin;
        const y = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - x;
        imaginary[b] = imaginary[a] - y;
        real[a] += x;
        imaginary[a] += y;
      }
    }
  }
}
