/** Which traces the two panels show. */

import { fixed } from "../format.js";
import { isVertical } from "../waveforms/bundle.js";

/**
 * @typedef {import("../waveforms/bundle.js").SiteTraces} SiteTraces
 * @typedef {import("../waveforms/panel.js").Lane} Lane
 * @typedef {import("./session.js").Session} Session
 */

/** @type {Record<string, string>} */
const REQUESTS = {
  open: "waiting for full rate",
  partial: "full rate partly arrived",
  unavailable: "full rate unavailable",
};

/**
 * Nearest first, by the saved solution: lanes must not swap places under a dragged pick.
 * @param {Session} session
 */
export function sitesInOrder({ bundle, state }) {
  const distance = (/** @type {SiteTraces} */ site) =>
    (state.paths[site.code]?.distance_km ?? 0) + (site.components.length ? 0 : 1e6);
  return bundle?.sites.toSorted((a, b) => distance(a) - distance(b)) ?? [];
}

/**
 * @param {Session} session
 * @param {string} chosen
 * @returns {Lane[]}
 */
export function everySite(session, chosen) {
  return sitesInOrder(session).map((site) => {
    const distance = session.state.paths[site.code]?.distance_km;
    return {
      ...laneOf(session, site, site.components.find(isVertical) ?? site.components[0]),
      title: site.code.split(".")[1],
      subtitle: distance === undefined ? "" : `${fixed(distance, 1)} km`,
      isChosen: site.code === chosen,
    };
  });
}

/**
 * @param {Session} session
 * @param {string} code
 * @returns {Lane[]}
 */
export function oneSite(session, code) {
  const site = session.bundle?.sites.find((one) => one.code === code);
  if (!site) return [];
  const components = site.components.length ? site.components : [undefined];
  return components.map((component) => ({
    ...laneOf(session, site, component),
    title: code.split(".")[1],
    subtitle: component?.stream.slice(-3) ?? "",
    isChosen: false,
  }));
}

/**
 * @param {Session} session
 * @param {SiteTraces} site
 * @param {import("../waveforms/bundle.js").Component | undefined} component
 */
function laneOf(session, site, component) {
  const isSharp = component && !site.is_decimated;
  const remarks = [
    !component && "no data",
    site.is_decimated && "50 Hz",
    !isSharp && REQUESTS[session.state.requests[site.code]],
    !site.is_timed && "no GPS time",
  ];
  return {
    site: site.code,
    stream: component?.stream ?? null,
    traces: component?.traces ?? [],
    remarks: /** @type {string[]} */ (remarks.filter(Boolean)),
    isFaint: site.is_decimated,
  };
}
