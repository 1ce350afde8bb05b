/**
 * One open event: what the server holds, its traces, the analyst's picks, and their solution.
 * It announces "picks", "solution" and "traces" as each changes.
 */

import { secondsAt } from "../format.js";
import { getJson, messageOf, postJson } from "../http.js";
import { fetchBundle } from "../waveforms/bundle.js";
import { Draft } from "./draft.js";

export class Session extends EventTarget {
  /** @type {import("../waveforms/bundle.js").Bundle | null} */
  bundle = null;
  /** @type {import("./types.js").Solution | null} */
  trial = null;
  /** Why the picks have no solution, or could not be saved. */
  fault = "";
  /** Whether the solution on show is of other picks than those on the traces. */
  isStale = false;
  #isTrying = false;
  #tracesVersion = "";

  /** @param {import("./types.js").EventState} state */
  constructor(state) {
    super();
    this.state = state;
    this.zero = Math.floor(secondsAt(state.time));
    this.draft = new Draft(this.zero);
    this.draft.restart(state);
    /** The count of reviews that the draft started from. */
    this.basis = state.review_count;
    this.draft.addEventListener("change", () => {
      this.#announce("picks");
      this.#tryPicks();
    });
  }

  /** @returns {import("./types.js").Solution} */
  get solution() {
    return this.trial ?? this.state;
  }

  /**
   * When the solution has this phase reach the site.
   * @param {string} site
   * @param {import("./types.js").Phase} phase
   */
  predicted(site, phase) {
    const { origin, paths } = this.solution;
    return origin && paths[site] ? secondsAt(origin.time, this.zero) + paths[site][phase] : null;
  }

  /** Take in what the server has now. Unsaved picks stay as they are. */
  async refresh() {
    const before = this.state;
    const state = await getJson(`${before.url}state`);
    if (this.state !== before) return; // A save has brought something newer.
    if (JSON.stringify(state) !== JSON.stringify(before)) {
      this.state = state;
      if (this.draft.isChanged) this.#announce("solution");
      else this.discard();
    }
    await this.loadTraces();
  }

  async loadTraces() {
    const version = this.state.data_version;
    if (version === this.#tracesVersion) return;
    const bundle = await fetchBundle(`${this.state.url}traces`, this.zero);
    [this.bundle, this.#tracesVersion] = [bundle, version];
    this.#announce("traces");
  }

  discard() {
    this.basis = this.state.review_count;
    this.draft.restart(this.state);
  }

  /** @returns {Promise<boolean>} Whether it was saved */
  async save() {
    const sent = this.draft.version;
    try {
      const body = { ...this.draft.body(), review_count: this.basis };
      this.basis = (await postJson(`${this.state.api_url}origins/`, body)).review_count;
      this.state = await getJson(`${this.state.url}state`);
    } catch (error) {
      this.fault = messageOf(error);
      this.#announce("solution");
      return false;
    }
    if (this.draft.version === sent) this.discard();
    return true;
  }

  /** One request at a time, always of the latest picks, so that a drag builds up no queue. */
  async #tryPicks() {
    if (this.#isTrying) return;
    this.#isTrying = true;
    let tried;
    do {
      tried = this.draft.version;
      await this.#tryOnce();
      this.#announce("solution");
    } while (tried !== this.draft.version);
    this.#isTrying = false;
  }

  async #tryOnce() {
    try {
      const body = this.draft.body();
      this.trial = this.draft.isChanged ? await postJson(`${this.state.url}trial`, body) : null;
      [this.fault, this.isStale] = ["", false];
    } catch (error) {
      [this.fault, this.isStale] = [messageOf(error), true];
    }
  }

  /** @param {"picks" | "solution" | "traces"} name */
  #announce(name) {
    this.dispatchEvent(new Event(name));
  }
}
