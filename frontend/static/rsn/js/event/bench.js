/** The traces of the open event: every site, and the chosen one enlarged. */

import { byId, canvasById } from "../dom.js";
import { timeOfDay } from "../format.js";
import { Axis } from "../waveforms/axis.js";
import { Panel } from "../waveforms/panel.js";
import { Viewport } from "../waveforms/viewport.js";
import { everySite, oneSite, sitesInOrder } from "./lanes.js";
import { pickMarks } from "./pick-marks.js";

export class Bench extends EventTarget {
  viewport = new Viewport();
  enlarged = new Panel(canvasById("enlarged"), this.viewport);
  all = new Panel(canvasById("lanes"), this.viewport);
  axis = new Axis(canvasById("axis"), this.viewport);
  site = "";
  /** @type {string | null} */
  chosenPick = null;
  /** @type {import("../waveforms/gestures.js").Point | null} */
  pointer = null;

  /** @param {import("./session.js").Session} session */
  constructor(session) {
    super();
    this.session = session;
    this.axis.zero = session.zero;
    this.enlarged.sharesScale = true;
    for (const panel of this.panels) panel.overlays.push(pickMarks(this));
    session.addEventListener("picks", () => this.redraw());
    session.addEventListener("solution", () => this.#arrange());
    session.addEventListener("traces", () => this.#takeTraces());
  }

  get panels() {
    return [this.enlarged, this.all];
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

  /** @param {import("../waveforms/gestures.js").Point | null} point */
  point(point) {
    this.pointer = point?.isOnLabel ? null : point;
    const time = this.pointer && timeOfDay(this.session.zero + this.pointer.time, 3);
    byId("readout").textContent = time;
  }

  /** Show every arrival, with a little before and the coda after. */
  fit() {
    const { bundle, draft } = this.session;
    const times = draft.picks.map((pick) => pick.time);
    this.viewport.gain = 1;
    if (times.length) {
      const [first, last] = [Math.min(...times), Math.max(...times)];
      const margin = Math.max((last - first) * 0.15, 0.4);
      this.viewport.show(first - margin, last + 3 * margin);
    } else if (bundle) this.viewport.show(bundle.start, bundle.end);
  }

  redraw() {
    for (const panel of this.panels) panel.redraw();
  }

  #takeTraces() {
    const { bundle } = this.session;
    if (!bundle) return;
    this.viewport.limits = [bundle.start, bundle.end];
    this.viewport.longest = 1.1 * (bundle.end - bundle.start);
    if (!this.site) {
      this.site = sitesInOrder(this.session)[0]?.code ?? "";
      this.fit();
    }
    this.#arrange();
  }

  #arrange() {
    this.all.show(everySite(this.session, this.site));
    this.enlarged.show(oneSite(this.session, this.site));
  }

  #scrollToChosen() {
    const { canvas, lanes, laneHeight } = this.all;
    const box = /** @type {HTMLElement} */ (canvas.parentElement);
    const top = lanes.findIndex((lane) => lane.isChosen) * laneHeight;
    box.scrollTop = Math.max(Math.min(box.scrollTop, top), top + laneHeight - box.clientHeight);
  }
}
