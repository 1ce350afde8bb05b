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

const MOST_UNDONE = 500;

/** @param {{site: string, phase: string}} pick */
export const keyOf = ({ site, phase }) => `${site} ${phase}`;

export class Draft extends EventTarget {
  /** @type {Version[]} */
  #past = [];
  /** @type {Version[]} */
  #future = [];
  /** @type {unknown} */
  #gesture = null;

  /**
   * @param {number} zero Whole seconds since 1970
   * @param {import("./types.js").Solution} stored
   */
  constructor(zero, stored) {
    super();
    this.zero = zero;
    /** What the changes are changes to. */
    this.saved = this.versionOf(stored);
    this.version = this.saved;
  }

  get picks() {
    return this.version.picks;
  }

  get isChanged() {
    return !this.#isSame(this.version, this.saved);
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /**
   * @param {import("./types.js").Solution} stored
   * @returns {Version}
   */
  versionOf({ picks, origin }) {
    return {
      picks: picks.map((pick) => ({ ...pick, time: secondsAt(pick.time, this.zero) })),
      fixedDepth: origin?.settings.fixed_depth_km ?? null,
    };
  }

  /**
   * Go on from what the server holds now.
   * @param {import("./types.js").Solution} stored
   * @param {Version} version The picks to go on with, if not the server's
   */
  rebase(stored, version = this.versionOf(stored)) {
    const wasChanged = this.isChanged;
    this.saved = this.versionOf(stored);
    // Picks that an analyst gives up can still be had back by undoing.
    if (wasChanged && !this.#isSame(version, this.version)) this.#change(version);
    else this.#become(version);
  }

  /** @param {string | null} key */
  find(key) {
    return this.picks.find((pick) => keyOf(pick) === key);
  }

  /**
   * @param {Pick} pick Takes the place of its site's pick of that phase
   * @param {unknown} gesture Changes in a row with the same one are undone together
   */
  put(pick, gesture = null) {
    const others = this.picks.filter((other) => keyOf(other) !== keyOf(pick));
    this.#change({ picks: [...others, pick] }, gesture);
  }

  /** @param {Pick} pick */
  remove(pick) {
    this.#change({ picks: this.picks.filter((other) => other !== pick) });
  }

  /** @param {number | null} depth In km, or null to free it */
  fixDepth(depth) {
    this.#change({ fixedDepth: depth }, "depth");
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  /**
   * This draft's own changes, made to another version.
   * @param {Version} other
   * @returns {Version}
   */
  replayedOn(other) {
    const touched = this.differences(this.saved, this.version).map(({ key }) => key);
    const isOurs = (/** @type {Pick} */ pick) => touched.includes(keyOf(pick));
    const hasDepth = this.version.fixedDepth !== this.saved.fixedDepth;
    return {
      picks: [...other.picks.filter((pick) => !isOurs(pick)), ...this.picks.filter(isOurs)],
      fixedDepth: (hasDepth ? this.version : other).fixedDepth,
    };
  }

  /**
   * The picks that two versions do not share.
   * @param {Version} a
   * @param {Version} b
   */
  differences(a, b) {
    const keys = [...new Set([...a.picks, ...b.picks].map(keyOf))].sort();
    const text = (/** @type {Pick | undefined} */ pick) =>
      pick && JSON.stringify(this.#entry(pick));
    return keys
      .map((key) => ({ key, pair: [a, b].map(({ picks }) => picks.find((p) => keyOf(p) === key)) }))
      .filter(({ pair }) => text(pair[0]) !== text(pair[1]));
  }

  /** As the API takes it. */
  body(version = this.version) {
    const picks = version.picks.toSorted((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
    return { picks: picks.map((pick) => this.#entry(pick)), fixed_depth_km: version.fixedDepth };
  }

  /** @param {Pick} pick */
  #entry({ site, phase, stream, time, lower_s, upper_s, polarity, is_enabled }) {
    const [lower, upper] = [lower_s, upper_s].map((s) => Number(s.toFixed(6)));
    const at = isoAt(time, this.zero);
    return { site, phase, stream, time: at, lower_s: lower, upper_s: upper, polarity, is_enabled };
  }

  /**
   * @param {Version} a
   * @param {Version} b
   */
  #isSame(a, b) {
    return a === b || JSON.stringify(this.body(a)) === JSON.stringify(this.body(b));
  }

  /**
   * @param {Partial<Version>} changes
   * @param {unknown} gesture
   */
  #change(changes, gesture = null) {
    if (!gesture || gesture !== this.#gesture)
      this.#past = [...this.#past, this.version].slice(-MOST_UNDONE);
    this.#future = [];
    this.#become({ ...this.version, ...changes }, gesture);
  }

  /**
   * @param {Version[]} from
   * @param {Version[]} to
   */
  #step(from, to) {
    const version = from.pop();
    if (!version) return;
    to.push(this.version);
    this.#become(version);
  }

  /**
   * @param {Version} version
   * @param {unknown} gesture
   */
  #become(version, gesture = null) {
    [this.version, this.#gesture] = [version, gesture];
    this.dispatchEvent(new Event("change"));
  }
}
