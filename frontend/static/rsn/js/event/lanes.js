/** Which traces the two panels show. */

import { fixed } from "../format.js";
import { isVertical, remarksOn } from "../waveforms/bundle.js";
import { spectrogramOf } from "../waveforms/spectrogram.js";

/**
 * @typedef {import("../waveforms/bundle.js").SiteTraces} SiteTraces
 * @typedef {import("../waveforms/bundle.js").Component} Component
 * @typedef {import("../waveforms/panel.js").Lane} Lane
 * @typedef {import("./bench.js").Bench} Bench
 */

/**
 * Nearest first, by the saved solution: lanes must not swap places under a dragged pick. With no
 * solution, in the order that they triggered.
 * @param {import("./session.js").Session} session
 */
export function sitesInOrder({ bundle, state, zero }) {
  const rank = (/** @type {SiteTraces} */ { code, components }) => {
    const triggered = state.triggers.find(([site]) => site === code)?.[1] ?? zero + 1e4;
    return (state.paths[code]?.distance_km ?? triggered - zero) + (components.length ? 0 : 1e6);
  };
  const ranked = bundle?.sites.map((site) => ({ site, rank: rank(site) })) ?? [];
  return ranked.sort((a, b) => a.rank - b.rank).map(({ site }) => site);
}

/**
 * @param {Bench} bench
 * @returns {Lane[]}
 */
export function everySite(bench) {
  return sitesInOrder(bench.session).map((site) => {
    const distance = bench.session.state.paths[site.code]?.distance_km;
    const component = chosenComponent(bench, site);
    const lane = laneOf(bench, site, component);
    if (component && !isVertical(component)) lane.remarks.unshift(component.label);
    const subtitle = distance === undefined ? "" : `${fixed(distance, 1)} km`;
    return { ...lane, subtitle, isChosen: site.code === bench.site };
  });
}

/**
 * @param {Bench} bench
 * @returns {Lane[]}
 */
export function oneSite(bench) {
  const site = bench.session.bundle?.sites.find((one) => one.code === bench.site);
  if (!site) return [];
  const components = processed(bench, site, site.components);
  const lanes = (components.length ? components : [undefined]).map((one) =>
    laneOf(bench, site, one),
  );
  const heard = chosenComponent(bench, site);
  if (heard?.traces.length && bench.display.isOn("spectrogram")) {
    lanes.push({ ...laneOf(bench, site, heard), remarks: [], paint: spectrogramOf(heard.traces) });
  }
  return lanes;
}

/**
 * @param {Bench} bench
 * @param {SiteTraces} site
 * @param {Component[]} components
 */
function processed({ display, session }, site, components) {
  return display.processed(components, session.state.paths[site.code]?.back_azimuth_deg);
}

/**
 * The one that the toolbar names, or any that the site has. Only that one is filtered.
 * @param {Bench} bench
 * @param {SiteTraces} site
 */
function chosenComponent(bench, site) {
  const vertical = site.components.find(isVertical);
  const place = Number(bench.display.choice("component"));
  const horizontals = site.components.filter((one) => !isVertical(one));
  if ((place === 0 && vertical) || !horizontals.length)
    return vertical && bench.display.filter.apply(vertical);
  const both = processed(bench, site, horizontals);
  return both.find((one) => (place === 2 ? "E2T" : "N1R").includes(one.label[2])) ?? both[0];
}

/**
 * @param {Bench} bench
 * @param {SiteTraces} site
 * @param {Component | undefined} component
 * @returns {Lane}
 */
function laneOf({ session, display, shifts }, site, component) {
  const remarks = remarksOn(site, component, session.state.requests[site.code]);
  if (component?.unit === "counts" && display.choice("unit") !== "counts")
    remarks.unshift("no response, so counts");
  return {
    site: site.code,
    title: site.code.split(".")[1],
    subtitle: component?.label ?? "",
    component,
    shift: shifts.get(site.code) ?? 0,
    remarks,
    isChosen: false,
  };
}
