/** Placing and changing picks, by pointer and by key. */

import { action, buttonFor } from "../actions.js";
import { keyOf } from "./draft.js";
import { HANDLE_PX, hasHandles, PHASES } from "./pick-marks.js";

/**
 * @typedef {import("../waveforms/gestures.js").Point} Point
 * @typedef {import("../waveforms/gestures.js").Grip} Grip
 * @typedef {import("./draft.js").Pick} Pick
 * @typedef {import("./types.js").Phase} Phase
 */

const REACH_PX = 6;
/** @param {number} seconds */
const asBracket = (seconds) => Math.min(Math.max(seconds, 0.0001), 60);

export class Picker {
  /** @type {Phase | null} */
  #tool = null;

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

  get actions() {
    /** @param {(pick: Pick) => Partial<Pick>} changes */
    const edit = (changes) => () => {
      const pick = this.#draft.find(this.bench.chosenPick);
      if (pick) this.#change(pick, changes(pick));
    };
    const step = () => this.bench.enlarged.lanes[0]?.component?.traces[0]?.step ?? 0;
    /** @param {number} factor */
    const stretch = (factor) =>
      edit((pick) => ({
        lower_s: asBracket(pick.lower_s * factor),
        upper_s: asBracket(pick.upper_s * factor),
      }));
    /** @param {string} way */
    const polarity = (way) => edit((pick) => ({ polarity: pick.polarity === way ? "" : way }));
    return [
      action("pick-P", ["p"], "Pick P at the pointer, or mid-view", () => this.#placeByKey("P")),
      action("pick-S", ["s"], "Pick S", () => this.#placeByKey("S")),
      action("tool-P", [], "", () => this.#toggleTool("P")),
      action("tool-S", [], "", () => this.#toggleTool("S")),
      action("no-tool", ["Escape"], "Stop picking by click", () => this.#toggleTool(null)),
      action(
        "nudge-earlier",
        [","],
        "A sample earlier",
        edit(({ time }) => ({ time: time - step() })),
      ),
      action(
        "nudge-later",
        ["."],
        "A sample later",
        edit(({ time }) => ({ time: time + step() })),
      ),
      action("narrow", ["<"], "Narrow the brackets (or drag one)", stretch(1 / 1.4)),
      action("widen", [">"], "Widen them", stretch(1.4)),
      action("up", ["u"], "First motion up", polarity("positive")),
      action("down", ["d"], "First motion down", polarity("negative")),
      action(
        "switch",
        ["x"],
        "Switch the pick off, or on",
        edit((pick) => ({ is_enabled: !pick.is_enabled })),
      ),
      action("delete", ["Delete", "Backspace"], "Delete the pick", () => this.#remove()),
      action("undo", ["Ctrl+z"], "Undo", () => this.#draft.undo()),
      action("redo", ["Ctrl+Shift+z", "Ctrl+y"], "Redo", () => this.#draft.redo()),
    ];
  }

  /** @param {Point | null} point */
  hover(point) {
    this.bench.pointer.move(point, this.bench.session.zero);
  }

  /** @param {Point} point */
  click(point) {
    if (this.#tool && !point.isOnLabel) return this.#place(this.#tool, point.lane, point.time);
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
          [side]: asBracket(pick[side] + sign * (time - point.time)),
        }));
      }
      if (this.#isNear(point, pick.time)) {
        // The list shows one component of each site, which says nothing of where S was picked.
        const isEnlarged = point.panel === this.bench.enlarged;
        const stream = (isEnlarged && point.lane.component?.stream) || pick.stream;
        return this.#gripping(pick, "ew-resize", (time) => ({
          time: this.#inData(pick.time + time - point.time),
          stream,
        }));
      }
    }
    return null;
  }

  /** @param {Phase | null} phase Arm clicks to pick this, or disarm them if they already do */
  #toggleTool(phase) {
    this.#tool = this.#tool === phase ? null : phase;
    for (const one of PHASES) {
      buttonFor(`tool-${one}`)?.setAttribute("aria-pressed", String(one === this.#tool));
    }
  }

  /** @param {Phase} phase At the pointer, or without one in the middle of the chosen site */
  #placeByKey(phase) {
    const { pointer, enlarged, viewport } = this.bench;
    const { point } = pointer;
    const lane = point?.lane ?? enlarged.lanes[phase === "S" ? 1 : 0] ?? enlarged.lanes[0];
    if (lane)
      this.#place(phase, lane, point?.time ?? (viewport.start + viewport.end) / 2 + lane.shift);
  }

  #remove() {
    const pick = this.#draft.find(this.bench.chosenPick);
    if (pick) this.#draft.remove(pick);
  }

  /**
   * @param {Phase} phase
   * @param {import("../waveforms/panel.js").Lane} lane
   * @param {number} time
   */
  #place(phase, { site, component }, time) {
    if (!component || time !== this.#inData(time)) return;
    const bracket = this.bench.session.state.default_bracket_s[phase];
    const pick = {
      site,
      phase,
      stream: component.stream,
      time,
      lower_s: bracket,
      upper_s: bracket,
    };
    this.#draft.put({ ...pick, polarity: "", is_enabled: true, is_automatic: false });
    this.bench.choose(site, keyOf(pick));
  }

  /** @param {number} time */
  #inData(time) {
    const [start, end] = this.bench.enlarged.known;
    return Math.min(Math.max(time, start), end);
  }

  /**
   * @param {Pick} pick
   * @param {Partial<Pick>} changes
   * @param {unknown} gesture
   */
  #change(pick, changes, gesture = null) {
    // Switching a pick off does not make its time an analyst's.
    const is_automatic = pick.is_automatic && "is_enabled" in changes;
    this.#draft.put({ ...pick, ...changes, is_automatic }, gesture);
  }

  /**
   * @param {Pick} pick
   * @param {string} cursor
   * @param {(time: number) => Partial<Pick>} changesAt
   * @returns {Grip}
   */
  #gripping(pick, cursor, changesAt) {
    const { session } = this.bench;
    const move = (/** @type {number} */ time) => {
      if (session !== this.bench.session) return; // A key has opened another event in mid-drag.
      if (this.bench.chosenPick !== keyOf(pick)) this.bench.choose(pick.site, keyOf(pick));
      this.#change(pick, changesAt(time), move);
    };
    return { cursor, move };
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
