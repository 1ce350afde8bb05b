/** The tabs of tables under the map. */

import { byId, fill, make, table, tag } from "../dom.js";
import { fixed, significant, timeOfDay } from "../format.js";
import { cell, figure, hint, remark } from "./cells.js";
import { keyOf } from "./draft.js";
import { history } from "./history.js";
import { magnitude } from "./magnitude.js";
import { depthSections, residualPlot, wadatiPlot } from "./plots.js";

/**
 * @typedef {import("./bench.js").Bench} Bench
 * @typedef {import("./reviewer.js").Reviewer} Reviewer
 * @typedef {import("../dom.js").Child} Child
 */

/** @type {Record<string, [string, string]>} */
const STANDINGS = {
  final: ["Final", "good"],
  provisional: ["Provisional", "tentative"],
  "lower-bound": ["Lower bound", "warn"],
  missing: ["Missing", "warn"],
};

/** @type {Record<string, (bench: Bench, reviewer: Reviewer | null) => Child[]>} */
const TABS = {
  picks,
  depth: depthSections,
  residuals: residualPlot,
  wadati: wadatiPlot,
  magnitude,
  motion,
  history,
};

export class Details extends EventTarget {
  /**
   * @param {Bench} bench
   * @param {Reviewer | null} reviewer Null for those who only read
   * @param {string | null} tab
   */
  constructor(bench, reviewer, tab) {
    super();
    this.bench = bench;
    this.reviewer = reviewer;
    this.tab = tab && Object.hasOwn(TABS, tab) ? tab : "picks";
    for (const name of Object.keys(TABS)) {
      byId(`tab-${name}`).addEventListener("click", () => {
        this.tab = name;
        this.show();
        this.dispatchEvent(new Event("change"));
      });
    }
  }

  show() {
    for (const name of Object.keys(TABS)) {
      byId(`tab-${name}`).setAttribute("aria-selected", String(name === this.tab));
    }
    byId("details").setAttribute("aria-labelledby", `tab-${this.tab}`);
    fill(byId("details"), ...TABS[this.tab](this.bench, this.reviewer));
  }
}

/** @param {Bench} bench */
function picks(bench) {
  const { draft, solution, state, zero } = bench.session;
  if (!draft.picks.length)
    return [hint("There are no picks yet. Point at a wave's first motion, and press P or S.")];
  const fits = new Map(solution.picks.map((pick) => [keyOf(pick), pick]));
  const distance = (/** @type {string} */ site) => state.paths[site]?.distance_km ?? 0;
  const rows = draft.picks
    .toSorted((a, b) => distance(a.site) - distance(b.site) || keyOf(a).localeCompare(keyOf(b)))
    .map((pick) => {
      const [key, fit] = [keyOf(pick), fits.get(keyOf(pick))];
      const id = `pick-${pick.site}-${pick.phase}`;
      const click = () => bench.choose(pick.site, key);
      const phase = make("span", { class: `phase-${pick.phase}` }, pick.phase);
      return make(
        "tr",
        { "aria-current": key === bench.chosenPick, class: !pick.is_enabled && "left-out" },
        cell(make("button", { class: "plain", id, click }, `${pick.site} `, phase)),
        figure(timeOfDay(zero + pick.time, 3), pick.is_automatic ? "tentative" : ""),
        figure(fixed((pick.lower_s + pick.upper_s) / 2, 3)),
        figure(fixed(fit?.residual_s, 3), "value"),
        cell(noteOn(pick, fit)),
      );
    });
  return [table(["Pick", ">Time", ">± (s)", ">Residual (s)", "Note"], rows)];
}

/** @param {Bench} bench */
function motion({ session }) {
  if (!session.state.ground_motion.length)
    return [hint("It is measured once there is a location.")];
  const rows = session.state.ground_motion.flatMap((one) => {
    const atLeast = one.standing === "lower-bound" ? "≥ " : "";
    const style = one.standing === "provisional" ? "tentative" : "";
    return [
      make(
        "tr",
        {},
        cell(make("a", { href: `../../ground-motion/${one.id}/` }, one.site)),
        figure(atLeast + significant(one.ppv_vector_mm_s, 3), style),
        figure(atLeast + significant(one.pd_vector_mm, 2), style),
        cell(tag(...STANDINGS[one.standing]), one.verdict === "exceeded" && tag("Exceeded", "bad")),
      ),
      remark(one.notes.join(" ")),
    ];
  });
  return [table(["Site", ">Velocity (mm/s)", ">Displacement (mm)", "Standing"], rows)];
}

/**
 * @param {import("./draft.js").Pick} pick
 * @param {import("./types.js").StoredPick | undefined} fit
 */
function noteOn(pick, fit) {
  if (!pick.is_enabled) return tag("Off");
  if (fit?.disagrees) return tag("Disagrees", "warn");
  return pick.is_automatic && tag("Auto", "tentative");
}
