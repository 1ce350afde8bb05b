/** Four-pole Butterworth filters, as pairs of second-order sections by the bilinear transform. */

/** @typedef {{low: number | null, high: number | null, isZeroPhase: boolean}} Band Corners in Hz */

const QUALITIES = [1 / (2 * Math.cos(Math.PI / 8)), 1 / (2 * Math.cos((3 * Math.PI) / 8))];

/**
 * A corner too near Nyquist is left out: the data has nothing above it.
 * @param {Float32Array} samples
 * @param {number} step Seconds between samples
 * @param {Band} band
 */
export function filtered(samples, step, { low, high, isZeroPhase }) {
  if (low && low * step >= 0.49) return new Float32Array(samples.length);
  // Starting from the first sample's level spares the filter a step to ring from.
  const level = samples[0];
  const values = new Float64Array(samples);
  for (let index = 0; index < values.length; index++) values[index] -= level;
  for (let pass = 0; pass < (isZeroPhase ? 2 : 1); pass++) {
    for (const quality of QUALITIES) {
      if (low) section(values, low * step, quality, true);
      if (high && high * step < 0.49) section(values, high * step, quality, false);
    }
    if (isZeroPhase) values.reverse();
  }
  return new Float32Array(values);
}

/**
 * @param {Float64Array} values Filtered in place
 * @param {number} corner In cycles for each sample
 * @param {number} quality
 * @param {boolean} isHighPass
 */
function section(values, corner, quality, isHighPass) {
  const k = Math.tan(Math.PI * corner);
  const scale = 1 / (1 + k / quality + k * k);
  const b0 = isHighPass ? scale : k * k * scale;
  const b1 = isHighPass ? -2 * b0 : 2 * b0;
  const [a1, a2] = [2 * (k * k - 1) * scale, (1 - k / quality + k * k) * scale];
  let [first, second] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    const input = values[index];
    const output = b0 * input + first;
    first = b1 * input - a1 * output + second;
    second = b0 * input - a2 * output;
    values[index] = output;
  }
}
