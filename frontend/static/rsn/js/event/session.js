/**
 * One open event: what the server holds, its traces, the analyst's picks, and their solution.
 * It announces "picks", "solution" and "traces" as each changes.
 */

import { addressed } from "../address.js";
import { secondsAt } from "../format.js";
import { getJson, postJson, ServerError } from "../http.js";
import { fetchBundle } from "../waveforms/bundle.js";
import { Draft } from "./draft.js";
import { keepDraft, keptDraft } from "./kept-drafts.js";

/** How the analyst has sorted the queue, which lasts from one event to the next. */
export const ORDER = addressed().get("order") ?? "";

/** @param {string} url An event's page */
export const fetchState = (url) => getJson(`${url}state?${new URLSearchParams({ order: ORDER })}`);

export class Session extends EventTarget {
  /** @type {import("../waveforms/bundle.js").Bundle | null} */
  bundle = null;
  /** @type {import("./types.js").Solution | null} */
  trial = null;
  /** @type {ServerError | null} Why the solution on show is of other picks than the traces'. */
  trialFault = null;
  /** Whether unsaved picks would outlive a reload. */
  isKept = true;
  /** How often later data has improved the picks that the analyst had left alone. */
  repickings = 0;
  #isTrying = false;
  #tracesWanted = "";
  #refreshes = 0;
  #hasKept = false;

  /** @param {import("./types.js").EventState} state */
  constructor(state) {
    super();
    const kept = keptDraft(state.id);
    this.state = state;
    this.zero = kept?.zero ?? Math.floor(secondsAt(state.time));
    this.draft = new Draft(this.zero, state);
    /** The count of reviews that the draft started from. */
    this.basis = kept?.basis ?? state.review_count;
    this.draft.addEventListener("change", () => this.#picksChanged());
    if (kept) {
      Object.assign(this.draft, { version: kept.version, saved: kept.saved });
      this.#hasKept = true;
      this.#catchUp();
    }
  }

  /** @returns {import("./types.js").Solution} */
  get solution() {
    return this.trial ?? this.state;
  }

  /**
   * When a solution has this phase reach the site.
   * @param {string} site
   * @param {import("./types.js").Phase} phase
   */
  predicted(site, phase, { origin, paths } = this.solution) {
    return origin && paths[site] ? secondsAt(origin.time, this.zero) + paths[site][phase] : null;
  }

  /** Take in what the server has now. Unsaved picks stay as they are. */
  async refresh() {
    const turn = ++this.#refreshes;
    const state = await fetchState(this.state.url);
    if (turn !== this.#refreshes) return; // A later answer says more.
    const isNew = JSON.stringify(state) !== JSON.stringify(this.state);
    this.state = state;
    if (isNew || (this.trialFault && this.trialFault.status !== 400)) this.#catchUp();
  }

  /** @param {string} unit */
  async loadTraces(unit) {
    const { data_version: data, measured_version: measured } = this.state;
    const wanted = `${unit} ${data} ${unit === "measured" && measured}`;
    if (wanted === this.#tracesWanted) return;
    this.#tracesWanted = wanted;
    try {
      const bundle = await fetchBundle(`${this.state.url}traces?unit=${unit}`, this.zero);
      if (wanted !== this.#tracesWanted) return;
      this.bundle = bundle;
    } catch (error) {
      this.#tracesWanted = "";
      throw error;
    }
    this.#announce("traces");
  }

  /**
   * Go on from the event as the server has it now.
   * @param {import("./draft.js").Version} [version] With these picks, if not the server's
   */
  rebase(version) {
    this.basis = this.state.review_count;
    this.draft.rebase(this.state, version);
  }

  /**
   * Make a change to the event, unless someone else has made one that this page has not shown.
   * @param {string} route
   * @param {object} body
   */
  async change(route, body) {
    this.#refreshes++;
    const reply = await postJson(`${this.state.api_url}${route}/`, {
      ...body,
      review_count: this.basis,
    });
    if (reply.id === this.state.id) this.basis = reply.review_count;
    this.#keep();
    return reply;
  }

  #catchUp() {
    const { draft, state } = this;
    // A save whose answer was lost has still been made: the server then holds these very picks.
    const { fixedDepth } = draft.versionOf(state);
    const isSaved =
      fixedDepth === draft.version.fixedDepth &&
      !draft.differences(draft.version, draft.versionOf(state)).length;
    const stored = draft.versionOf(state);
    // With no review between, only the automatic processing can have changed the picks.
    const isRepicked =
      this.basis === state.review_count && draft.differences(draft.saved, stored).length > 0;
    if (!draft.isChanged || isSaved) this.rebase();
    else if (isRepicked) {
      this.repickings++;
      this.rebase(draft.replayedOn(stored));
    } else this.#picksChanged();
  }

  #picksChanged() {
    this.#keep();
    this.#announce("picks");
    this.#tryPicks();
  }

  #keep() {
    const { zero, version, saved, isChanged } = this.draft;
    // Another tab may hold changes to this event, which are not this one's to forget.
    if (isChanged || this.#hasKept) {
      this.isKept = keepDraft(
        this.state.id,
        isChanged ? { zero, version, saved, basis: this.basis } : null,
      );
    }
    this.#hasKept = isChanged;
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
      const url = `${this.state.url}trial`;
      const reply = this.draft.isChanged ? await postJson(url, this.draft.body()) : null;
      this.trialFault = reply?.refusal ? new ServerError(reply.refusal, 400) : null;
      if (!this.trialFault) this.trial = reply;
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      this.trialFault = error;
    }
  }

  /** @param {"picks" | "solution" | "traces"} name */
  #announce(name) {
    this.dispatchEvent(new Event(name));
  }
}
