/** Turning two horizontals to radial (away from the source) and transverse (90° clockwise of it). */

import { isVertical } from "./bundle.js";

/**
 * @typedef {import("./bundle.js").Component} Component
 * @typedef {import("./bundle.js").Trace} Trace
 */

const RADIANS = Math.PI / 180;
const LEAST_SINE = 0.5;

/**
 * @param {Component[]} components
 * @param {number} backAzimuth From the site to the source, in degrees
 * @returns {Component[] | null} Null without two horizontals of known, distinct directions
 */
export function rotated(components, backAzimuth) {
  const [a, b] = components.filter((component) => !isVertical(component));
  if (!b || a.azimuth_deg === null || b.azimuth_deg === null || a.unit !== b.unit) return null;
  const [first, second] = [a.azimuth_deg, b.azimuth_deg];
  const sine = Math.sin((second - first) * RADIANS);
  if (Math.abs(sine) < LEAST_SINE) return null;
  const turned = ["R", "T"].map((letter, index) => {
    const towards = backAzimuth + 180 + 90 * index;
    const ofFirst = Math.sin((second - towards) * RADIANS) / sine;
    const ofSecond = Math.sin((towards - first) * RADIANS) / sine;
    const traces = a.traces.flatMap((x) => b.traces.flatMap((y) => mixed(x, ofFirst, y, ofSecond)));
    return {
      ...a,
      label: a.label.slice(0, 2) + letter,
      clipped: [...a.clipped, ...b.clipped],
      traces,
    };
  });
  return [...components.filter(isVertical), ...turned];
}

/**
 * Their weighted sum where both have data, on the first one's times.
 * @param {Trace} x
 * @param {number} ofX
 * @param {Trace} y
 * @param {number} ofY
 * @returns {Trace[]}
 */
function mixed(x, ofX, y, ofY) {
  const last = y.samples.length - 1;
  const first = Math.max(Math.ceil((y.start - x.start) / x.step - 0.01), 0);
  const stop = Math.min(
    Math.floor((y.start + last * y.step - x.start) / x.step + 1.01),
    x.samples.length,
  );
  if (stop <= first) return [];
  const start = x.start + first * x.step;
  const samples = x.samples.slice(first, stop).map((value, index) => {
    const place = Math.min(Math.max((start + index * x.step - y.start) / y.step, 0), last);
    const [whole, next] = [Math.floor(place), Math.ceil(place)];
    return (
      ofX * value +
      ofY * (y.samples[whole] + (place - whole) * (y.samples[next] - y.samples[whole]))
    );
  });
  return [{ ...x, start, samples }];
}
