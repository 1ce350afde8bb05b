/** Moving between events without leaving the page, with the next one already loaded. */

import { action } from "../actions.js";
import { fetchState, Session } from "./session.js";

/** @typedef {"queue_next" | "queue_previous" | "next" | "previous"} Step */

export class Navigator {
  /** @type {{id: string, session: Promise<Session>} | null} */
  #ahead = null;
  /** @type {Step} */
  #way = "queue_next";
  #moving = Promise.resolve();

  /**
   * @param {import("./bench.js").Bench} bench
   * @param {object} page
   * @param {() => Promise<boolean>} page.mayLeave Once the decisions on this event have ended
   * @param {(step: Step) => void} page.atEnd
   * @param {(error: unknown) => void} page.failed
   */
  constructor(bench, page) {
    this.bench = bench;
    this.page = page;
    addEventListener("popstate", () => {
      const id = location.pathname.split("/").at(-2) ?? "";
      if (id !== bench.session.state.id) this.#show(id).catch(page.failed);
    });
  }

  get actions() {
    return [
      action("queue_next", ["n"], "Next to review", () => this.#step("queue_next")),
      action("queue_previous", ["b"], "Back, through those to review", () =>
        this.#step("queue_previous"),
      ),
      action("next", ["Shift+n"], "Next in the catalogue", () => this.#step("next")),
      action("previous", ["Shift+b"], "Back in the catalogue", () => this.#step("previous")),
    ];
  }

  /** @param {string} id */
  async open(id) {
    await this.#show(id, (url) => history.pushState(null, "", url));
  }

  /** Load the event that is most likely to be wanted next. */
  prepare() {
    const id = this.bench.session.state.steps[this.#way];
    if (!id || id === this.#ahead?.id) return;
    const ahead = { id, session: this.#load(id) };
    this.#ahead = ahead;
    ahead.session.catch(() => {
      if (this.#ahead === ahead) this.#ahead = null;
    });
  }

  /** @param {Step} step */
  #step(step) {
    this.#way = step;
    this.#moving = this.#moving.then(async () => {
      if (!(await this.page.mayLeave())) return;
      const id = this.bench.session.state.steps[step];
      if (id) await this.open(id).catch(this.page.failed);
      else this.page.atEnd(step);
    });
  }

  /**
   * @param {string} id
   * @param {(url: string) => void} [record]
   */
  async #show(id, record) {
    const ready = this.#ahead?.id === id ? this.#ahead.session : null;
    this.#ahead = null;
    const session = await (ready ?? this.#load(id));
    record?.(session.state.url);
    this.bench.open(session);
    if (ready) await session.refresh();
    this.prepare();
  }

  /** @param {string} id */
  async #load(id) {
    const { state } = this.bench.session;
    const session = new Session(await fetchState(state.url.replace(state.id, id)));
    await session.loadTraces(this.bench.display.choice("unit"));
    return session;
  }
}
