/** Where an origin is, and how well that is known. An imported one may lack any of its errors. */

import { make } from "../dom.js";
import { decimalsFor, fixed, significant } from "../format.js";
import { GRID, gridText } from "./grid.js";

/** @typedef {import("../event/types.js").Origin} Origin */

/** @param {Origin} origin */
export function facts(origin) {
  const rows = [
    ["epicentre", "Epicentre", epicentre(origin)],
    ["depth", "Depth", depth(origin)],
    ["on-grid", GRID?.name, gridText(origin.latitude, origin.longitude, origin.depth_km)],
    ["fit", "Fit", fit(origin)],
  ];
  const items = rows.flatMap(([id, name, text]) =>
    text ? [make("dt", {}, name), make("dd", { id }, text)] : [],
  );
  return make("dl", { class: "facts" }, ...items);
}

/** @param {Origin} origin */
function epicentre({ latitude, longitude, horizontal_major_km: errorKm }) {
  const places = errorKm === null ? 4 : decimalsFor(errorKm / 111, 5);
  const spread = errorKm === null ? "" : ` ± ${significant(errorKm, 1)} km`;
  return `${fixed(latitude, places)}°, ${fixed(longitude, places)}°${spread}`;
}

/** @param {Origin} origin */
function depth({ depth_km: km, depth_error_km: errorKm, settings }) {
  if (km === null) return "Not given";
  const isFixed = settings.fixed_depth_km !== null;
  const figure =
    isFixed || errorKm === null
      ? fixed(Math.abs(km), 2)
      : `${fixed(Math.abs(km), decimalsFor(errorKm))} ± ${significant(errorKm, 1)}`;
  return `${figure} km ${km < 0 ? "above" : "below"} sea level${isFixed ? ", fixed" : ""}`;
}

/** @param {Origin} origin */
function fit({ grade, pick_count: picks, site_count: sites, rms_s: rms, gap_deg: gap }) {
  const counts = [picks !== null && `${picks} picks`, sites !== null && `${sites} sites`];
  const figures = [
    counts.filter(Boolean).join(" at "),
    rms !== null && `RMS ${fixed(rms, 3)} s`,
    gap !== null && `gap ${fixed(gap, 0)}°`,
  ];
  const parts = [grade && `Quality ${grade}`, figures.filter(Boolean).join(", ")];
  return parts.filter(Boolean).join(": ");
}
