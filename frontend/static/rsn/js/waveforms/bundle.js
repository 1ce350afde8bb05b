/** Reading waveforms as frontend/trace_bundles.py packs them. */

import { request } from "../http.js";

/**
 * @typedef {{start: number, step: number, samples: Float32Array}} Trace
 * @typedef {object} Component
 * @property {string} stream
 * @property {string} label
 * @property {number | null} azimuth_deg
 * @property {number} dip_deg
 * @property {Trace[]} traces
 * @typedef {{code: string, is_timed: boolean, is_decimated: boolean, components: Component[]}} SiteTraces
 * @typedef {{start: number, end: number, sites: SiteTraces[]}} Bundle
 */

/**
 * @param {string} url
 * @param {number} zero The second since 1970 from which the bundle's times are to count
 * @returns {Promise<Bundle>}
 */
export async function fetchBundle(url, zero) {
  const buffer = await (await request(url)).arrayBuffer();
  const size = new DataView(buffer).getUint32(0, true);
  const bundle = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, size)));
  const shift = bundle.zero - zero;
  let offset = 4 + size;
  for (const site of bundle.sites) {
    for (const component of site.components) {
      component.label = component.stream.slice(-1);
      for (const trace of component.traces) {
        trace.samples = new Float32Array(buffer, offset, trace.count);
        trace.start += shift;
        offset += 4 * trace.count;
      }
    }
  }
  return { start: shift, end: shift + bundle.length, sites: bundle.sites };
}

/** @param {Component} component */
export const isVertical = (component) => Math.abs(component.dip_deg) > 60;
