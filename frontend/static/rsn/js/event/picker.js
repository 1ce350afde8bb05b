/** Placing and changing picks, by pointer and by key. */

import { buttonFor } from "../actions.js";
import { keyOf } from "./draft.js";
import { HANDLE_PX, hasHandles, PHASES } from "./pick-marks.js";

/**
 * @typedef {import("../waveforms/gestures.js").Point} Point
 * @typedef {import("../waveforms/gestures.js").Grip} Grip
 * @typedef {import("./draft.js").Pick} Pick
 * @typedef {import("./types.js").Phase} Phase
 */

const REACH_PX = 6;
const NARROWEST_S = 0.0001;
const WIDEST_S = 60;

export class Picker {
  /** @type {Phase | null} */
  tool = null;

  /**
   * @param {import("./bench.js").Bench} bench
   * @param {boolean} mayEdit
   */
  constructor(bench, mayEdit) {
    this.bench = bench;
    this.mayEdit = mayEdit;
  }

  get #draft() {
    return this.bench.session.draft;
  }

  /** @param {Phase | null} phase Arm clicks to pick this, or disarm them if they already do */
  toggleTool(phase) {
    this.tool = this.tool === phase ? null : phase;
    for (const one of PHASES) {
      buttonFor(`tool-${one}`)?.setAttribute("aria-pressed", String(one === this.tool));
    }
  }

  /** @param {Point | null} point */
  hover(point) {
    this.bench.point(point);
  }

  /** @param {Point} point */
  click(point) {
    if (this.tool && !point.isOnLabel) return this.#place(this.tool, point.lane, point.time);
    const pick = this.#picksAt(point).find((one) => this.#isNear(point, one.time));
    this.bench.choose(point.lane.site, pick ? keyOf(pick) : null);
  }

  /**
   * @param {Point} point
   * @returns {Grip | null}
   */
  grip(point) {
    if (!this.mayEdit || point.isOnLabel) return null;
    const isOnHandles = hasHandles(point.panel) && point.depth > point.panel.laneHeight - HANDLE_PX;
    for (const pick of this.#picksAt(point)) {
      const side = point.time < pick.time ? "lower_s" : "upper_s";
      const sign = side === "lower_s" ? -1 : 1;
      if (isOnHandles && this.#isNear(point, pick.time + sign * pick[side])) {
        return this.#gripping(pick, "col-resize", (time) => ({
          [side]: Math.min(Math.max(sign * (time - pick.time), NARROWEST_S), WIDEST_S),
        }));
      }
      if (this.#isNear(point, pick.time)) {
        return this.#gripping(pick, "ew-resize", (time) => ({ time, stream: point.lane.stream }));
      }
    }
    return null;
  }

  /** @param {Phase} phase At the pointer, or without one in the middle of the chosen site */
  placeByKey(phase) {
    const { pointer, enlarged, viewport } = this.bench;
    const lane = pointer?.lane ?? enlarged.lanes.at(phase === "P" ? 0 : -1);
    if (lane) this.#place(phase, lane, pointer?.time ?? (viewport.start + viewport.end) / 2);
  }

  /** @param {number} samples */
  nudge(samples) {
    const pick = this.#draft.find(this.bench.chosenPick);
    const step = this.bench.enlarged.lanes[0]?.traces[0]?.step;
    if (pick && step) this.#change(pick, { time: pick.time + samples * step });
  }

  remove() {
    const pick = this.#draft.find(this.bench.chosenPick);
    if (pick) this.#draft.remove(pick);
  }

  /**
   * @param {Phase} phase
   * @param {import("../waveforms/panel.js").Lane} lane
   * @param {number} time
   */
  #place(phase, { site, stream }, time) {
    if (!stream) return;
    const bracket = this.bench.session.state.default_bracket_s[phase];
    const pick = { site, phase, stream, time, lower_s: bracket, upper_s: bracket, polarity: "" };
    this.#draft.put({ ...pick, is_enabled: true, is_automatic: false });
    this.bench.choose(site, keyOf(pick));
  }

  /**
   * @param {Pick} pick
   * @param {Partial<Pick>} changes
   */
  #change(pick, changes) {
    this.#draft.put({ ...pick, ...changes, is_automatic: false });
  }

  /**
   * @param {Pick} pick
   * @param {string} cursor
   * @param {(time: number) => Partial<Pick>} changesAt
   * @returns {Grip}
   */
  #gripping(pick, cursor, changesAt) {
    const move = (/** @type {number} */ time) => {
      if (this.bench.chosenPick !== keyOf(pick)) this.bench.choose(pick.site, keyOf(pick));
      this.#change(pick, changesAt(time));
    };
    return { cursor, move, drop: () => {} };
  }

  /** @param {Point} point The picks of its lane, nearest first */
  #picksAt({ lane, time }) {
    return this.#draft.picks
      .filter((pick) => pick.site === lane.site)
      .sort((a, b) => Math.abs(a.time - time) - Math.abs(b.time - time));
  }

  /**
   * @param {Point} point
   * @param {number} time
   */
  #isNear(point, time) {
    return Math.abs(point.time - time) * point.panel.pixelsPerSecond <= REACH_PX;
  }
}
