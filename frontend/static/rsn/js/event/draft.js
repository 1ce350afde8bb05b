/** The picks as the analyst has them, which the server knows nothing of until they are saved. */

import { isoAt, secondsAt } from "../format.js";

/**
 * @typedef {object} Pick
 * @property {string} site
 * @property {import("./types.js").Phase} phase
 * @property {string | null} stream
 * @property {number} time Seconds from the draft's zero
 * @property {number} lower_s
 * @property {number} upper_s
 * @property {string} polarity
 * @property {boolean} is_enabled
 * @property {boolean} is_automatic
 *
 * @typedef {{picks: Pick[], fixedDepth: number | null}} Version Never changed in place
 */

/** @param {{site: string, phase: string}} pick */
export const keyOf = ({ site, phase }) => `${site} ${phase}`;

export class Draft extends EventTarget {
  /** @type {Version} */
  version = { picks: [], fixedDepth: null };
  #saved = this.version;

  /** @param {number} zero Whole seconds since 1970 */
  constructor(zero) {
    super();
    this.zero = zero;
  }

  get picks() {
    return this.version.picks;
  }

  get isChanged() {
    return JSON.stringify(this.body()) !== JSON.stringify(this.body(this.#saved));
  }

  /** @param {import("./types.js").Solution} stored */
  restart({ picks, origin }) {
    this.#saved = {
      picks: picks.map((pick) => ({ ...pick, time: secondsAt(pick.time, this.zero) })),
      fixedDepth: origin?.settings.fixed_depth_km ?? null,
    };
    this.#change(this.#saved);
  }

  /** @param {string | null} key */
  find(key) {
    return this.picks.find((pick) => keyOf(pick) === key);
  }

  /** @param {Pick} pick Takes the place of its site's pick of that phase */
  put(pick) {
    this.#change({ picks: [...this.picks.filter((other) => keyOf(other) !== keyOf(pick)), pick] });
  }

  /** @param {Pick} pick */
  remove(pick) {
    this.#change({ picks: this.picks.filter((other) => other !== pick) });
  }

  /** @param {number | null} depth In km, or null to free it */
  fixDepth(depth) {
    this.#change({ fixedDepth: depth });
  }

  /** As the API takes it. */
  body(version = this.version) {
    const picks = version.picks
      .toSorted((a, b) => keyOf(a).localeCompare(keyOf(b)))
      .map(({ site, phase, stream, time, lower_s, upper_s, polarity, is_enabled }) => {
        const at = isoAt(time, this.zero);
        return { site, phase, stream, time: at, lower_s, upper_s, polarity, is_enabled };
      });
    return { picks, fixed_depth_km: version.fixedDepth };
  }

  /** @param {Partial<Version>} changes */
  #change(changes) {
    this.version = { ...this.version, ...changes };
    this.dispatchEvent(new Event("change"));
  }
}
