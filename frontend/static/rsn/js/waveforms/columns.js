/** Reducing traces to the least and greatest value in each column of pixels: no peak is lost. */

/**
 * @typedef {object} Columns
 * @property {Float32Array} low Infinity where there is no data
 * @property {Float32Array} high
 */

/**
 * @param {import("./bundle.js").Trace[]} traces
 * @param {number} start The time at the left edge
 * @param {number} length Seconds across
 * @param {number} count Of columns
 * @returns {Columns}
 */
export function toColumns(traces, start, length, count) {
  const low = new Float32Array(count).fill(Infinity);
  const high = new Float32Array(count).fill(-Infinity);
  for (const trace of traces) {
    (trace.is_envelope ? addEnvelope : addTrace)(low, high, trace, start, length / count);
  }
  return { low, high };
}

/**
 * The level to draw about, and the furthest that any value is from it.
 * @param {Columns[]} layers
 */
export function levelsOf(layers) {
  let [sum, filled, least, most] = [0, 0, Infinity, -Infinity];
  for (const { low, high } of layers) {
    for (let column = 0; column < low.length; column++) {
      if (low[column] === Infinity) continue;
      sum += low[column] + high[column];
      filled += 2;
      if (low[column] < least) least = low[column];
      if (high[column] > most) most = high[column];
    }
  }
  const middle = filled ? sum / filled : 0;
  return { middle, reach: filled ? Math.max(most - middle, middle - least) : 0 };
}

/**
 * @param {Float32Array} low
 * @param {Float32Array} high
 * @param {import("./bundle.js").Trace} trace
 * @param {number} start
 * @param {number} width Of a column, in seconds
 */
function addEnvelope(low, high, { samples, step, start: begins }, start, width) {
  const [origin, stride] = [(start - begins) / step, width / step];
  for (let column = 0; column < low.length; column++) {
    const stop = Math.min(origin + (column + 1) * stride, samples.length / 2);
    for (let bin = Math.max(Math.floor(origin + column * stride), 0); bin < stop; bin++) {
      // NaN, which marks a gap, passes neither test.
      if (samples[2 * bin] < low[column]) low[column] = samples[2 * bin];
      if (samples[2 * bin + 1] > high[column]) high[column] = samples[2 * bin + 1];
    }
  }
}

/**
 * Each column takes in the line where it crosses the column's two edges, so neighbours join.
 * @param {Float32Array} low
 * @param {Float32Array} high
 * @param {import("./bundle.js").Trace} trace
 * @param {number} start
 * @param {number} width Of a column, in seconds
 */
function addTrace(low, high, { samples, step, start: begins }, start, width) {
  const last = samples.length - 1;
  const first = Math.max(Math.floor((begins - start) / width), 0);
  const stop = Math.min(Math.floor((begins + last * step - start) / width) + 1, low.length);
  const [origin, stride] = [(start - begins) / step, width / step];
  for (let column = first; column < stop; column++) {
    const from = Math.min(Math.max(origin + column * stride, 0), last);
    const to = Math.min(Math.max(origin + (column + 1) * stride, 0), last);
    const [a, b] = [between(samples, from), between(samples, to)];
    let least = Math.min(a, b, low[column]);
    let most = Math.max(a, b, high[column]);
    for (let index = Math.ceil(from), end = Math.floor(to); index <= end; index++) {
      const value = samples[index];
      if (value < least) least = value;
      if (value > most) most = value;
    }
    low[column] = least;
    high[column] = most;
  }
}

/**
 * @param {Float32Array} samples
 * @param {number} place
 */
function between(samples, place) {
  const index = Math.floor(place);
  const share = place - index;
  return share ? samples[index] + share * (samples[index + 1] - samples[index]) : samples[index];
}
