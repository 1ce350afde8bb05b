/** Fetching the stretch on show, a little wider than the view, whenever the view outruns it. */

import { ServerError } from "../http.js";
import { fetchBundle } from "../waveforms/bundle.js";

const MARGIN = 0.25;
// The server gives samples for up to 400 s, and envelopes beyond.
const SAMPLES_UP_TO_S = 400 / (1 + 2 * MARGIN) - 2;
const SETTLE_MS = 120;

export class Feed extends EventTarget {
  /** @type {import("../waveforms/bundle.js").Bundle | null} */
  bundle = null;
  fault = "";
  #length = 0;
  #isFetching = false;
  #isOutdated = false;
  #timer = 0;

  /**
   * @param {import("../waveforms/panel.js").Panel} panel
   * @param {number} zero
   * @param {() => string} source The address, less its window
   */
  constructor(panel, zero, source) {
    super();
    this.panel = panel;
    this.zero = zero;
    this.source = source;
    panel.viewport.addEventListener("change", () => {
      if (this.#timer || this.#serves()) return;
      this.#timer = setTimeout(() => {
        this.#timer = 0;
        if (!this.#serves()) this.fetch();
      }, SETTLE_MS);
    });
  }

  /** One request at a time, and then another if the view has moved on. */
  async fetch() {
    this.#isOutdated = true;
    if (this.#isFetching) return;
    this.#isFetching = true;
    while (this.#isOutdated) {
      this.#isOutdated = false;
      await this.#fetchOnce();
      this.dispatchEvent(new Event("change"));
    }
    this.#isFetching = false;
  }

  #serves() {
    const { start, end, length } = this.panel.viewport;
    if (!this.bundle || start < this.bundle.start || end > this.bundle.end) return false;
    return (
      this.#length <= SAMPLES_UP_TO_S || (length > SAMPLES_UP_TO_S && length > this.#length / 1.7)
    );
  }

  async #fetchOnce() {
    const { start, end, length } = this.panel.viewport;
    const margin = Math.max(MARGIN * length, length < 60 ? 10 : 0);
    const [from, to] = [Math.floor(start - margin), Math.ceil(end + margin)].map(
      (s) => s + this.zero,
    );
    const bins = Math.round(this.panel.width * (1 + 2 * MARGIN)) || 1;
    try {
      const url = `${this.source()}&start=${Math.max(from, 0)}&end=${to}&bins=${bins}`;
      [this.bundle, this.#length, this.fault] = [await fetchBundle(url, this.zero), length, ""];
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      this.fault = error.message;
    }
  }
}
