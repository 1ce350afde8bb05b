/**
 * The traces of the open event: every site, and the chosen one enlarged.
 * It passes on what its session announces, and adds "choice".
 */

import { canvasById } from "../dom.js";
import { secondsAt } from "../format.js";
import { Axis } from "../waveforms/axis.js";
import { Pointer } from "../waveforms/looking.js";
import { Panel } from "../waveforms/panel.js";
import { triggerMarks } from "../waveforms/trigger-marks.js";
import { Viewport } from "../waveforms/viewport.js";
import { Display } from "./display.js";
import { keyOf } from "./draft.js";
import { everySite, oneSite, sitesInOrder } from "./lanes.js";
import { PHASES, pickMarks } from "./pick-marks.js";

export class Bench extends EventTarget {
  viewport = new Viewport();
  display = new Display();
  pointer = new Pointer();
  enlarged = new Panel(canvasById("enlarged"), this.viewport);
  all = new Panel(canvasById("lanes"), this.viewport);
  axis = new Axis(canvasById("axis"), this.viewport);
  site = "";
  /** @type {string | null} */
  chosenPick = null;
  /** @type {Map<string, number>} Each site's time that lies on 0, when they are aligned on a phase */
  shifts = new Map();
  #listening = new AbortController();

  /** @param {import("./session.js").Session} session */
  constructor(session) {
    super();
    this.session = session;
    this.enlarged.sharesScale = true;
    const triggers = triggerMarks(() => {
      const { state, zero } = this.session;
      return { triggers: state.origin ? [] : state.triggers, zero };
    });
    for (const panel of this.panels) panel.overlays.push(triggers, pickMarks(this));
    this.display.addEventListener("change", (event) => {
      if (/** @type {CustomEvent} */ (event).detail === "align") this.fit();
      this.#arrange();
    });
  }

  get panels() {
    return [this.enlarged, this.all];
  }

  /** @param {import("./session.js").Session} session */
  open(session) {
    this.#listening.abort();
    this.#listening = new AbortController();
    [this.session, this.site, this.chosenPick] = [session, "", null];
    const follow = {
      picks: () => this.#redraw(),
      solution: () => this.#arrange(),
      traces: () => this.#takeTraces(),
    };
    for (const [name, react] of Object.entries(follow)) {
      const relay = () => {
        react();
        this.dispatchEvent(new Event(name));
      };
      session.addEventListener(name, relay, { signal: this.#listening.signal });
      relay();
    }
  }

  /**
   * @param {string} site
   * @param {string | null} pick
   */
  choose(site, pick = null) {
    [this.site, this.chosenPick] = [site, pick];
    this.#arrange();
    this.#scrollToChosen();
    this.dispatchEvent(new Event("choice"));
  }

  /** @param {number} steps Down the list */
  chooseNext(steps) {
    const sites = sitesInOrder(this.session);
    const next = sites[sites.findIndex((site) => site.code === this.site) + steps];
    if (next) this.choose(next.code);
  }

  /** @param {number} steps Through the picks, site by site, bringing each to the middle */
  chooseNextPick(steps) {
    const { draft } = this.session;
    const picks = sitesInOrder(this.session).flatMap(({ code: site }) =>
      PHASES.flatMap((phase) => draft.find(keyOf({ site, phase })) ?? []),
    );
    const at = picks.findIndex((pick) => keyOf(pick) === this.chosenPick);
    const pick =
      at < 0 ? (picks.find(({ site }) => site === this.site) ?? picks[0]) : picks[at + steps];
    if (!pick) return;
    this.choose(pick.site, keyOf(pick));
    const { start, end } = this.viewport;
    this.viewport.pan(pick.time - (this.shifts.get(pick.site) ?? 0) - (start + end) / 2);
  }

  /** Show every arrival, with a little before and the coda after. */
  fit() {
    const { bundle, draft, state } = this.session;
    this.#align();
    const times = draft.picks.map((pick) => pick.time - (this.shifts.get(pick.site) ?? 0));
    this.viewport.resetAmplitude();
    if (times.length && (state.origin || this.shifts.size)) {
      const [first, last] = [Math.min(...times), Math.max(...times)];
      const margin = Math.max((last - first) * 0.15, 0.4);
      this.viewport.show(first - margin, last + 3 * margin);
    } else if (bundle) {
      const from = this.shifts.size ? -2 : secondsAt(state.time, this.session.zero) - 2;
      this.viewport.show(from, Math.max(bundle.end - 7, from + 5));
    }
    this.#arrange();
  }

  /** On the picks as they are now, or the predicted times. They then stay put while picks move. */
  #align() {
    const { session } = this;
    const phase = PHASES.find((one) => one === this.display.choice("align"));
    const times = ((phase && session.bundle?.sites) || []).map(({ code: site }) => {
      const picked = phase && session.draft.find(keyOf({ site, phase }))?.time;
      return { site, time: picked ?? (phase && session.predicted(site, phase)) };
    });
    // A site with neither goes with the earliest that has one.
    const known = times.flatMap(({ time }) => time ?? []);
    const otherwise = known.length ? Math.min(...known) : 0;
    this.shifts = new Map(times.map(({ site, time }) => [site, time ?? otherwise]));
    Object.assign(this.axis, { zero: session.zero, relativeTo: phase ?? "" });
  }

  #redraw() {
    for (const panel of this.panels) panel.redraw();
  }

  #takeTraces() {
    const { bundle } = this.session;
    if (bundle) {
      this.viewport.limits = [Math.min(bundle.start, 0), Math.max(bundle.end, 0)];
      this.viewport.longest = 1.1 * (bundle.end - bundle.start);
    }
    for (const panel of this.panels) panel.known = bundle ? [bundle.start, bundle.end] : [0, 0];
    if (bundle && !this.site) {
      this.site = sitesInOrder(this.session)[0]?.code ?? "";
      this.fit();
      this.#scrollToChosen();
    } else this.#arrange();
  }

  #arrange() {
    this.all.sharesScale = this.display.isOn("common");
    this.all.show(everySite(this));
    this.enlarged.show(oneSite(this));
  }

  #scrollToChosen() {
    const { canvas, lanes, laneHeight } = this.all;
    const box = /** @type {HTMLElement} */ (canvas.parentElement);
    const top = lanes.findIndex((lane) => lane.isChosen) * laneHeight;
    box.scrollTop = Math.max(Math.min(box.scrollTop, top), top + laneHeight - box.clientHeight);
  }
}
