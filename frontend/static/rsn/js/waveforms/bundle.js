/** Reading waveforms as frontend/trace_bundles.py packs them. */

import { request } from "../http.js";

/**
 * @typedef {object} Trace
 * @property {number} start
 * @property {number} step
 * @property {Float32Array} samples For an envelope, each step's least and greatest; NaN in gaps
 * @property {boolean} is_decimated
 * @property {boolean} is_envelope
 *
 * @typedef {object} Component
 * @property {string} stream
 * @property {string} label
 * @property {number | null} azimuth_deg
 * @property {number} dip_deg
 * @property {"counts" | "velocity" | "displacement"} unit
 * @property {number[][]} clipped The start and end of each stretch at the digitiser's limit
 * @property {Trace[]} traces
 *
 * @typedef {{code: string, is_timed: boolean, components: Component[]}} SiteTraces
 *
 * @typedef {object} Bundle
 * @property {number} start
 * @property {number} end
 * @property {SiteTraces[]} sites
 * @property {Record<string, string>} [requests] These three come with continuous data alone
 * @property {[string, number][]} [triggers] Site, and seconds since 1970
 * @property {{time: number, label: string, is_reviewed: boolean, url: string}[]} [events]
 */

/**
 * @param {string} url
 * @param {number} zero The second since 1970 from which the traces' times are to count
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
      component.label = component.stream.slice(-3);
      for (const span of component.clipped) span.splice(0, 2, span[0] + shift, span[1] + shift);
      for (const trace of component.traces) {
        trace.samples = new Float32Array(buffer, offset, trace.count);
        trace.start += shift;
        offset += 4 * trace.count;
      }
    }
  }
  return { ...bundle, start: shift, end: shift + bundle.length };
}

/** @param {Component} component */
export const isVertical = (component) => Math.abs(component.dip_deg) > 60;

/** @type {Record<string, string>} */
const REQUESTS = {
  open: "waiting for full rate",
  answered: "full rate arrived",
  partial: "full rate partly arrived",
  unavailable: "full rate unavailable",
};

/**
 * What a reader must know of a lane's data.
 * @param {SiteTraces} site
 * @param {Component | undefined} component
 * @param {string | undefined} request The state of the request for its full-rate data
 */
export function remarksOn(site, component, request) {
  const traces = component?.traces ?? [];
  const remarks = [
    !traces.length && "no data",
    component?.clipped.length && "clipped",
    !site.is_timed && "no GPS time",
    traces.some((trace) => trace.is_decimated) && "50 Hz",
    REQUESTS[request ?? ""],
  ];
  return /** @type {string[]} */ (remarks.filter(Boolean));
}
