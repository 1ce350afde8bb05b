/** The picks as the analyst has them, which the server knows nothing of until they are saved. */

import { isoAt, secondsAt } from "../format.js";

/**
 * @typedef {object} Pick Never changed in place
 * @property {string} site
 * @property {import("./types.js").Phase} phase
 * @property {string | null} stream
 * @property {number} time Seconds from the draft's zero
 * @property {number} lower_s
 * @property {number} upper_s
 * @property {string} polarity
 * @property {boolean} is_enabled
 * @property {boolean} is_automatic
 */

/** @param {{site: string, phase: string}} pick */
export const keyOf = ({ site, phase }) => `${site} ${phase}`;

export class Draft extends EventTarget {
  /** @type {Pick[]} */
  picks = [];
  /** @type {Pick[]} */
  #saved = [];

  /** @param {number} zero Whole seconds since 1970 */
  constructor(zero) {
    super();
    this.zero = zero;
  }

  get isChanged() {
    return JSON.stringify(this.entries()) !== JSON.stringify(this.entries(this.#saved));
  }

  /** @param {import("./types.js").StoredPick[]} stored */
  restart(stored) {
    this.#saved = stored.map((pick) => ({ ...pick, time: secondsAt(pick.time, this.zero) }));
    this.#become(this.#saved);
  }

  /** @param {string | null} key */
  find(key) {
    return this.picks.find((pick) => keyOf(pick) === key);
  }

  /** @param {Pick} pick Takes the place of its site's pick of that phase */
  put(pick) {
    this.#become([...this.picks.filter((other) => keyOf(other) !== keyOf(pick)), pick]);
  }

  /** @param {Pick} pick */
  remove(pick) {
    this.#become(this.picks.filter((other) => other !== pick));
  }

  /** The picks as the API takes them. */
  entries(picks = this.picks) {
    return picks
      .toSorted((a, b) => keyOf(a).localeCompare(keyOf(b)))
      .map(({ site, phase, stream, time, lower_s, upper_s, polarity, is_enabled }) => {
        const at = isoAt(time, this.zero);
        return { site, phase, stream, time: at, lower_s, upper_s, polarity, is_enabled };
      });
  }

  /** @param {Pick[]} picks */
  #become(picks) {
    this.picks = picks;
    this.dispatchEvent(new Event("change"));
  }
}
