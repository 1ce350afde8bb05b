/** The keys that move any view of traces, and the pointer that they work about. */

import { action } from "../actions.js";
import { byId } from "../dom.js";
import { moment } from "../format.js";
import { pointAt } from "./gestures.js";

export class Pointer {
  /** @type {import("./gestures.js").Point | null} */
  #last = null;

  /** What it is over now: keys may have moved the traces under it. */
  get point() {
    return this.#last && pointAt(this.#last.panel, this.#last);
  }

  /**
   * @param {import("./gestures.js").Point | null} point
   * @param {number} zero
   */
  move(point, zero) {
    this.#last = point?.isOnLabel ? null : point;
    byId("readout").textContent = this.#last && moment(zero + this.#last.time, 3);
  }
}

/**
 * @param {import("./viewport.js").Viewport} viewport
 * @param {Pointer} pointer
 */
export function lookingActions(viewport, pointer) {
  /** @param {number} factor */
  const zoom = (factor) => {
    const { point } = pointer;
    viewport.zoom(factor, point ? point.time - point.lane.shift : undefined);
  };
  return [
    action("zoom-in", ["+", "="], "Zoom in (or turn the wheel)", () => zoom(1.6)),
    action("zoom-out", ["-"], "Zoom out", () => zoom(1 / 1.6)),
    action("earlier", ["ArrowLeft"], "Earlier (or drag)", () => viewport.pan(-viewport.length / 8)),
    action("later", ["ArrowRight"], "Later", () => viewport.pan(viewport.length / 8)),
    action("larger", ["Shift+ArrowUp"], "Larger (or Shift and the wheel)", () =>
      viewport.amplify(1.6),
    ),
    action("smaller", ["Shift+ArrowDown"], "Smaller", () => viewport.amplify(1 / 1.6)),
    action("higher", ["PageUp"], "Move the traces up (or drag up)", () => viewport.lower(-0.15)),
    action("lower", ["PageDown"], "Move them down", () => viewport.lower(0.15)),
  ];
}
