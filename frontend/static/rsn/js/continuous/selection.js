/** The chosen window, and what can be done with it. With none chosen, it is all that is on show. */

import { action, buttonFor } from "../actions.js";
import { byId } from "../dom.js";
import { fixed, isoAt, timeOfDay } from "../format.js";
import { postJson, request, ServerError } from "../http.js";
import { themed } from "../theme.js";

export class Selection extends EventTarget {
  /** @type {number[] | null} */
  chosen = null;
  #isArmed = false;
  #isBusy = false;

  /**
   * @param {import("../waveforms/panel.js").Panel} panel
   * @param {number} zero
   * @param {{network: string, url: string, may_analyse: boolean}} page
   * @param {() => string[]} sites
   */
  constructor(panel, zero, page, sites) {
    super();
    this.panel = panel;
    this.zero = zero;
    this.page = page;
    this.sites = sites;
    panel.overlays.push((_, __, top) => this.#draw(top));
    this.choose(null);
  }

  get actions() {
    const analysts = [
      action("define", ["e"], "Define an event in the window", () =>
        this.#attempt(() => this.#define()),
      ),
      action("request", ["r"], "Request its full-rate data", () =>
        this.#attempt(() => this.#request()),
      ),
    ];
    return [
      action("select", ["s"], "Select by dragging (or Shift and drag)", () =>
        this.#arm(!this.#isArmed),
      ),
      action("unselect", ["Escape"], "Select nothing", () => this.choose(null)),
      ...(this.page.may_analyse ? analysts : []),
      action("download", ["d"], "Download it as miniSEED", () =>
        this.#attempt(() => this.#download()),
      ),
    ];
  }

  /**
   * @param {import("../waveforms/gestures.js").Point} point
   * @param {PointerEvent} event
   * @returns {import("../waveforms/gestures.js").Grip | null}
   */
  grip(point, event) {
    if (point.isOnLabel || !(this.#isArmed || event.shiftKey)) return null;
    return {
      cursor: "text",
      move: (time) => this.choose([point.time, time].sort((a, b) => a - b)),
    };
  }

  /** @param {number[] | null} window */
  choose(window) {
    this.chosen = window;
    this.#arm(false);
    const from = window && timeOfDay(this.zero + window[0], 1);
    const text = window && `Selected: ${fixed(window[1] - window[0], 1)} s from ${from}`;
    this.#tell(text ?? "Shift and drag to select a window. Until then, it is all that is on show.");
    this.panel.redraw();
    this.dispatchEvent(new Event("change"));
  }

  get #window() {
    return this.chosen ?? [this.panel.viewport.start, this.panel.viewport.end];
  }

  get #times() {
    const [start, end] = this.#window.map((time) => isoAt(time, this.zero));
    return { start, end };
  }

  /** @param {boolean} isArmed */
  #arm(isArmed) {
    this.#isArmed = isArmed;
    buttonFor("select")?.setAttribute("aria-pressed", String(isArmed));
  }

  /** @param {() => Promise<void>} act */
  async #attempt(act) {
    if (this.#isBusy) return;
    this.#isBusy = true;
    try {
      await act();
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      this.#tell(error.message, true);
    }
    this.#isBusy = false;
  }

  async #define() {
    const { id } = await postJson("/api/v1/events/", {
      network: this.page.network,
      ...this.#times,
    });
    location.assign(`${this.page.url}../events/${id}/`);
    // Stay busy while that page loads, so that a second press makes no second event.
    await new Promise((resolve) => setTimeout(resolve, 3000));
  }

  async #request() {
    await postJson(`/api/v1/networks/${this.page.network}/requests/`, {
      sites: this.sites(),
      ...this.#times,
    });
    this.#tell("Asked for. Each trace sharpens when its site answers.");
    this.dispatchEvent(new Event("requested"));
  }

  async #download() {
    const [start, end] = this.#window.map((time) => this.zero + time);
    const url = `${this.page.url}download?start=${start}&end=${end}&sites=${this.sites()}`;
    await request(`${url}&check=1`); // A refusal is then shown here, and not as a page of its own.
    location.assign(url);
  }

  /** @param {string} text */
  #tell(text, isFault = false) {
    Object.assign(byId("selection"), { textContent: text, className: isFault ? "fault" : "hint" });
  }

  /** @param {number} top */
  #draw(top) {
    if (!this.chosen) return;
    const { context, laneHeight } = this.panel;
    const [left, right] = this.chosen.map((time) => this.panel.xOf(time));
    context.fillStyle = `${themed("accent")}28`;
    context.fillRect(left, top, right - left, laneHeight);
    context.fillStyle = themed("accent");
    for (const x of [left, right]) context.fillRect(x - 0.5, top, 1, laneHeight);
  }
}
