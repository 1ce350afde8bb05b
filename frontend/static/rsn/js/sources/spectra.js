/** A site's spectra with their noise and fits, and the trade-off between corner and t*. */

import { axis, chart } from "../charts.js";
import { themed } from "../theme.js";
import { logAxis, openSide } from "./plotting.js";

/**
 * @typedef {object} Curves Displacement in m·s
 * @property {number[]} hz
 * @property {number[]} signal_m_s
 * @property {number[]} noise_m_s
 * @property {boolean[]} is_usable
 * @property {number[]} own_m_s
 * @property {number[]} joint_m_s
 * @property {number[][]} region A corner, and the least and greatest t*
 *
 * @typedef {object} Wave
 * @property {Curves | null} curves
 * @property {Record<string, import("./plotting.js").Estimate>} own
 * @property {Record<string, import("./plotting.js").Estimate>} joint
 * @property {string} reason
 * @property {number} arrival_s
 * @property {number[]} window
 * @property {number[]} noise
 *
 * @typedef {object} Site
 * @property {string} code
 * @property {number} hypocentral_km
 * @property {string} placing
 * @property {boolean} is_left_out
 * @property {Record<string, number[]>} set The windows that an analyst has set
 * @property {Record<string, Wave>} phases
 *
 * @typedef {{motion: string, scale: string}} View
 */

/** @param {Site} site */
function wavesOf(site) {
  return Object.entries(site.phases).flatMap(([phase, wave]) =>
    wave.curves
      ? [{ ...wave, curves: wave.curves, phase, color: themed(phase.toLowerCase()) }]
      : [],
  );
}

/**
 * @param {ReturnType<typeof wavesOf>[number]} wave
 * @param {View} view
 */
function tracesOf({ curves, phase, color }, view) {
  const { hz: x, is_usable: usable } = curves;
  const power = view.motion === "acceleration" ? 2 : 0;
  /** @param {number[]} values */
  const shown = (values) => values.map((value, n) => value * (2 * Math.PI * x[n]) ** power);
  /** @param {number[]} values */
  const inBand = (values) => shown(values).map((value, n) => (usable[n] ? value : null));
  /** @type {(y: (number | null)[], width: number, dash: string) => Record<string, any>} */
  const line = (y, width, dash) => ({
    x,
    y,
    mode: "lines",
    connectgaps: true,
    hoverinfo: "skip",
    showlegend: false,
    line: { color, width, dash },
  });
  const marker = { color, size: 4.5, symbol: phase === "P" ? "circle" : "square" };
  return [
    { ...line(shown(curves.noise_m_s), 1.2, "dot"), opacity: 0.8 },
    { ...line(shown(curves.signal_m_s), 1, "solid"), opacity: 0.45 },
    line(inBand(curves.joint_m_s), 1.5, "dash"),
    line(inBand(curves.own_m_s), 2, "solid"),
    { x, y: inBand(curves.signal_m_s), name: phase, mode: "markers", marker, hoverinfo: "x+y" },
  ];
}

/**
 * The corner and f max of the site's last wave, where they are within the chart.
 * @param {ReturnType<typeof wavesOf>} waves
 * @param {View} view
 */
function landmarks(waves, view) {
  const wave = waves.findLast((one) => one.curves.own_m_s.length);
  if (!wave) return [];
  const { hz } = wave.curves;
  return Object.entries({ corner_hz: "f₀", f_max_hz: "f max" }).flatMap(([name, label], n) => {
    const found = wave.own[name];
    if (!found || found[0] < hz[0] || found[0] > hz[hz.length - 1]) return [];
    const text = `${label}${["≤", "", "≥"][openSide(found) + 1]}`;
    const x = view.scale === "log" ? Math.log10(found[0]) : found[0];
    const arrow = { ax: 0, ay: -20 - 14 * n, arrowhead: 0, arrowwidth: 1, arrowcolor: wave.color };
    return [{ x, y: 0, yref: "paper", text, font: { color: wave.color }, ...arrow }];
  });
}

/**
 * @param {HTMLElement} element
 * @param {Site} site
 * @param {View} view
 * @param {boolean} isSmall
 */
export function drawSpectra(element, site, view, isSmall = false) {
  const waves = wavesOf(site);
  const traces = waves.flatMap((wave) => tracesOf(wave, view));
  const hz = waves.flatMap((wave) => wave.curves.hz);
  const title = view.motion === "acceleration" ? "Acceleration (m/s)" : "Displacement (m·s)";
  const levels = traces.flatMap((trace) => /** @type {any} */ (trace).y);
  return chart(element, traces, {
    showlegend: !isSmall,
    dragmode: isSmall ? false : "zoom",
    xaxis:
      view.scale === "log"
        ? logAxis("Frequency (Hz)", hz, isSmall ? { dtick: 1 } : {})
        : axis("Frequency (Hz)", { type: "linear", rangemode: "tozero" }),
    yaxis: logAxis(title, levels),
    annotations: isSmall ? [] : landmarks(waves, view),
  });
}

/**
 * @param {HTMLElement} element
 * @param {Site} site
 */
export function drawTradeOff(element, site) {
  const waves = wavesOf(site).filter((wave) => wave.curves.region.length);
  const traces = waves.flatMap(({ curves: { region }, own, joint, color, phase }) => {
    const outline = [
      ...region.map(([hz, low]) => [hz, low]),
      ...region.toReversed().map(([hz, , high]) => [hz, high]),
    ];
    /** @type {(fit: Wave["own"], symbol: string) => object} */
    const point = (fit, symbol) => ({
      x: [fit.corner_hz && !openSide(fit.corner_hz) ? fit.corner_hz[0] : null],
      y: [fit.t_star_s[0]],
      mode: "markers",
      hoverinfo: "x+y",
      showlegend: false,
      marker: { color, symbol, size: 8 },
    });
    const shade = { fill: "toself", fillcolor: `${color}30`, line: { color, width: 1 } };
    const [x, y] = [0, 1].map((n) => outline.map((corner) => corner[n]));
    return [
      { x, y, name: phase, mode: "lines", hoverinfo: "skip", ...shade },
      point(own, "circle"),
      point(joint, "diamond-open"),
    ];
  });
  const corners = traces.flatMap((trace) => /** @type {any} */ (trace).x);
  element.style.visibility = waves.length ? "" : "hidden";
  chart(element, traces, {
    showlegend: true,
    xaxis: logAxis("Corner (Hz)", corners),
    yaxis: axis("t* (s)", { rangemode: "tozero", exponentformat: "none" }),
  });
}
