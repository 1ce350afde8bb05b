/** The Magnitude tab: each site's reading, and an analyst's say in it. */

import { axis, chart } from "../charts.js";
import { make, table, tag } from "../dom.js";
import { fixed, secondsAt, significant } from "../format.js";
import { themed } from "../theme.js";
import { cell, figure, hint, remark } from "./cells.js";

/**
 * @typedef {import("./bench.js").Bench} Bench
 * @typedef {import("./reviewer.js").Reviewer} Reviewer
 * @typedef {import("./types.js").SiteMagnitude} SiteMagnitude
 */

const label = "Site magnitudes against distance";
const plot = make("div", { class: "chart low", role: "img", "aria-label": label });

/**
 * @param {Bench} bench
 * @param {Reviewer | null} reviewer
 */
export function magnitude(bench, reviewer) {
  const { magnitude: whole, site_magnitudes: parts } = bench.session.solution;
  if (!whole || !parts.length)
    return [hint("A magnitude needs a location, and sites with a response.")];
  draw(parts, whole.value);
  const moved = (/** @type {string} */ site) =>
    bench.session.state.moved_windows.includes(site) ? " An analyst has set its window." : "";
  const rows = parts.flatMap((part) => [
    row(bench, reviewer, part),
    remark(part.note + moved(part.site)),
  ]);
  const href = `../../setup/magnitudes/${whole.calibration}/`;
  const peak = whole.settings.wood_anderson ? "Wood-Anderson peak" : "displacement";
  const { offset = 0, slope = 1 } = whole.settings;
  const chosen = parts.find((part) => part.site === bench.site);
  return [
    plot,
    chosen && windowTools(bench, reviewer, chosen),
    table(["Site", ">Distance (km)", ">Peak (mm)", ">Correction", ">ML", "Use"], rows),
    hint(
      `From each site's larger horizontal ${peak}, flat from ${parts.find((part) => part.low_hz)?.low_hz ?? 1} Hz, by `,
      make("a", { href }, `calibration ${whole.calibration}`),
      offset || slope !== 1
        ? `. Its tie makes each ${fixed(offset, 2)} + ${fixed(slope, 2)} × the equation's.`
        : ".",
    ),
  ];
}

/**
 * @param {Bench} bench
 * @param {Reviewer | null} reviewer
 * @param {SiteMagnitude} part
 */
function row(bench, reviewer, part) {
  const { site } = part;
  const isOut = bench.session.state.left_out_sites.includes(site);
  const toggle = () => reviewer?.chooseForSite({ site, is_left_out: !isOut });
  const use = { id: `use-${site}`, "aria-label": `${isOut ? "Put back" : "Leave out"} ${site}` };
  const click = () => showPeak(bench, part);
  return make(
    "tr",
    { class: !part.is_used && "left-out", "aria-current": site === bench.site },
    cell(make("button", { class: "plain", id: `peak-${site}`, click }, site)),
    figure(fixed(part.hypocentral_km, 1)),
    figure(significant(part.pd_mm, 2)),
    figure(fixed(part.correction, 2)),
    figure(fixed(part.value, 2), part.value === null ? "" : "value"),
    cell(
      reviewer && (part.is_used || isOut)
        ? make("button", { ...use, click: toggle }, isOut ? "Put back" : "Leave out")
        : !part.is_used && tag("Left out"),
    ),
  );
}

/**
 * @param {Bench} bench
 * @param {SiteMagnitude} part
 */
function showPeak(bench, part) {
  const { session, display, viewport, shifts } = bench;
  if (!part.window_start || !part.window_end) return bench.choose(part.site);
  const [start, end] = [part.window_start, part.window_end].map(
    (iso) => secondsAt(iso, session.zero) - (shifts.get(part.site) ?? 0),
  );
  display.showMeasured();
  bench.choose(part.site);
  viewport.show(start - 1, end + 1);
}

/**
 * @param {Bench} bench
 * @param {Reviewer | null} reviewer
 * @param {SiteMagnitude} part
 */
function windowTools(bench, reviewer, part) {
  const { site } = part;
  const useView = () => {
    const shift = bench.shifts.get(site) ?? 0;
    const [first, last] = bench.enlarged.known;
    const { start, end } = bench.viewport;
    reviewer?.moveWindow(site, Math.max(start + shift, first), Math.min(end + shift, last));
  };
  const reset = () => reviewer?.chooseForSite({ site, window: null });
  const isMoved = bench.session.state.moved_windows.includes(site);
  return make(
    "div",
    { class: "lesser window-tools" },
    make("button", { id: "show-peak", click: () => showPeak(bench, part) }, `Show ${site}'s peak`),
    reviewer && make("button", { id: "use-view", click: useView }, "Measure what is in view"),
    reviewer && isMoved && make("button", { click: reset }, "Usual window"),
    reviewer && make("span", { class: "hint" }, "Or drag the window's ends."),
  );
}

/**
 * @param {SiteMagnitude[]} parts
 * @param {number | null} mean
 */
function draw(parts, mean) {
  const sized = parts.filter((part) => part.value !== null);
  const points = {
    mode: "markers+text",
    x: sized.map((part) => part.hypocentral_km),
    y: sized.map((part) => part.value),
    hovertext: sized.map((part) => part.site),
    text: sized.map((part) => (part.is_used ? "" : part.site)),
    textposition: "middle right",
    marker: {
      size: 8,
      color: themed("accent"),
      symbol: sized.map((part) => (part.is_used ? "circle" : "circle-open")),
    },
  };
  const across = { xref: "paper", x0: 0, x1: 1, y0: mean, y1: mean };
  const line = { type: "line", ...across, line: { color: themed("edge"), width: 1, dash: "dot" } };
  const include = mean === null ? [] : [mean - 0.4, mean + 0.4];
  chart(plot, [points], {
    shapes: mean === null ? [] : [line],
    xaxis: axis("Distance from the source (km)", { rangemode: "tozero", zeroline: false }),
    yaxis: axis("ML", { zeroline: false, autorangeoptions: { include } }),
  });
}
